#include "coordinator/server/api_service.h"

#include <algorithm>

#include <absl/time/clock.h>

#include "common/base/log.h"
#include "coordinator/search.h"
#include "coordinator/server/loader.h"
#include "coordinator/server/overview.h"
#include "coordinator/server/upload_reader.h"

namespace mpcmatch {
namespace {

absl::Status CheckMayDrop(const Caller& caller, const std::string& name, const Datasets& datasets) {
  MPC_RETURN_IF_ERROR(datasets.FindFor(caller, name).status());
  return CheckMayWrite(caller, name);
}

}  // namespace

grpc::Status ApiService::Load(grpc::ServerContext* context,
                              grpc::ServerReader<v1::LoadRequest>* stream, v1::Dataset* response) {
  return gate_.ServeCaller(
      context, [&](const Caller& caller, Cancellation& cancellation) -> absl::Status {
        v1::LoadRequest message;
        if (!stream->Read(&message) || !message.has_header()) {
          return absl::InvalidArgumentError("the first message must be the header");
        }
        MPC_ASSIGN_OR_RETURN(const LoadPlan plan, PlanLoad(caller, message.header(), datasets_));
        const TextWriter write = [&](TextSink& sink) {
          return stream->Read(&message) ? ReadChunks(message, *stream, plan.options.format, sink)
                                        : UploadEndedEarly();
        };
        MPC_ASSIGN_OR_RETURN(const auto text, Ingest(cluster_, plan.options, write, cancellation));
        MPC_RETURN_IF_ERROR(cancellation.status());
        MPC_ASSIGN_OR_RETURN(const Datasets::Snapshot dataset, CommitLoad(plan, text, datasets_));
        *response = DescribeDataset(*dataset, cluster_.roster());
        return absl::OkStatus();
      });
}

grpc::Status ApiService::ListDatasets(grpc::ServerContext* context,
                                      const v1::ListDatasetsRequest* /*request*/,
                                      v1::ListDatasetsResponse* response) {
  return gate_.ServeCaller(context, [&](const Caller& caller, Cancellation&) {
    for (const Datasets::Snapshot& dataset : datasets_.All(caller)) {
      *response->add_datasets() = DescribeDataset(*dataset, cluster_.roster());
    }
    return absl::OkStatus();
  });
}

grpc::Status ApiService::Drop(grpc::ServerContext* context, const v1::DropRequest* request,
                              v1::DropResponse* /*response*/) {
  return gate_.ServeCaller(context, [&](const Caller& caller, Cancellation&) {
    MPC_RETURN_IF_ERROR(CheckMayDrop(caller, request->name(), datasets_));
    MPC_RETURN_IF_ERROR(datasets_.Drop(request->name()));
    LogInfo("dataset ", request->name(), ": ", caller.name, " dropped it");
    return absl::OkStatus();
  });
}

grpc::Status ApiService::DropOlder(grpc::ServerContext* context,
                                   const v1::DropOlderRequest* request, v1::Dataset* response) {
  return gate_.ServeCaller(
      context, [&](const Caller& caller, Cancellation& cancellation) -> absl::Status {
        MPC_RETURN_IF_ERROR(CheckFieldsAreKnown(*request));
        // A field that was forgotten must not empty the dataset.
        if (request->age_seconds() == 0) {
          return absl::InvalidArgumentError("the age must be a second or more");
        }
        MPC_RETURN_IF_ERROR(CheckMayDrop(caller, request->name(), datasets_));
        const absl::Time time =
            absl::Now() - absl::Seconds(std::min<uint64_t>(request->age_seconds(), INT64_MAX));
        MPC_ASSIGN_OR_RETURN(const Datasets::Snapshot dataset,
                             rewriter_.DropBefore(request->name(), time, cancellation));
        LogInfo("dataset ", request->name(), ": ", caller.name, " dropped what arrived before ",
                absl::FormatTime(absl::RFC3339_sec, time, absl::UTCTimeZone()));
        *response = DescribeDataset(*dataset, cluster_.roster());
        return absl::OkStatus();
      });
}

grpc::Status ApiService::Search(grpc::ServerContext* context, const v1::SearchRequest* request,
                                grpc::ServerWriter<v1::SearchResponse>* stream) {
  return gate_.ServeCaller(context, [&](const Caller& caller, Cancellation& cancellation) {
    if (request->dataset().empty() && !request->has_text() && !request->explain()) {
      return absl::InvalidArgumentError("give a dataset or a text to search");
    }
    return RunSearch(caller, *request, {}, *stream, cancellation);
  });
}

grpc::Status ApiService::UploadAndSearch(
    grpc::ServerContext* context,
    grpc::ServerReaderWriter<v1::SearchResponse, v1::UploadRequest>* stream) {
  return gate_.ServeCaller(
      context, [&](const Caller& caller, Cancellation& cancellation) -> absl::Status {
        v1::UploadRequest message;
        if (!stream->Read(&message) || !message.has_request()) {
          return absl::InvalidArgumentError("the first message must be the request");
        }
        v1::SearchRequest request = std::move(*message.mutable_request());
        const auto read = [&] { return stream->Read(&message); };
        MPC_ASSIGN_OR_RETURN(const UploadedPatterns patterns,
                             ReadPatterns(request, message, read, cluster_.SpoolFolder()));
        SearchInput input{.pattern = patterns.single, .patterns = patterns.list};
        if (!message.commit() && request.streaming()) {
          input.stream = [&](StreamSink& sink) {
            return ReadStream(message, read, request.format(), sink);
          };
        } else if (!message.commit()) {
          input.text = [&](TextSink& sink) {
            return ReadChunks(message, *stream, request.format(), sink);
          };
        }
        return RunSearch(caller, request, input, *stream, cancellation);
      });
}

absl::Status ApiService::RunSearch(const Caller& caller, const v1::SearchRequest& request,
                                   const SearchInput& input, ResponseWriter& stream,
                                   Cancellation& cancellation) {
  MPC_RETURN_IF_ERROR(CheckDecoded(request.text(), request.format()));
  Datasets::Snapshot dataset;
  if (!request.dataset().empty()) {
    MPC_ASSIGN_OR_RETURN(dataset, datasets_.FindFor(caller, request.dataset()));
  }
  const EventHandler emit = [&](const v1::SearchResponse& response) {
    return stream.Write(response) ? absl::OkStatus() : absl::CancelledError("the caller went away");
  };
  const auto stop_upload = [&stream] {
    v1::SearchResponse response;
    response.mutable_stop_upload();
    stream.Write(response);
  };
  return ServeSearch(cluster_, jobs_,
                     {request, input, dataset.get(), emit, cancellation, stop_upload, caller.name});
}

grpc::Status ApiService::ListJobs(grpc::ServerContext* context,
                                  const v1::ListJobsRequest* /*request*/,
                                  v1::ListJobsResponse* response) {
  return gate_.ServeCaller(context, [&](const Caller& caller, Cancellation&) {
    *response = jobs_.List(OwnerFor(caller));
    return absl::OkStatus();
  });
}

grpc::Status ApiService::Cancel(grpc::ServerContext* context, const v1::CancelRequest* request,
                                v1::CancelResponse* /*response*/) {
  return gate_.ServeCaller(context, [&](const Caller& caller, Cancellation&) {
    return jobs_.Cancel(request->job_id(), OwnerFor(caller));
  });
}

grpc::Status ApiService::GetStatus(grpc::ServerContext* context,
                                   const v1::GetStatusRequest* /*request*/,
                                   v1::ClusterStatus* response) {
  return gate_.ServeCaller(context, [&](const Caller& caller, Cancellation&) {
    *response = DescribeCluster(caller, cluster_.roster(), datasets_, jobs_);
    return absl::OkStatus();
  });
}

}  // namespace mpcmatch
