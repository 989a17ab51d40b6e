#include "coordinator/server/api_service.h"

#include <algorithm>

#include <absl/time/clock.h>

#include "common/base/log.h"
#include "common/base/mapping_faults.h"
#include "coordinator/search.h"
#include "coordinator/server/known_fields.h"
#include "coordinator/server/loader.h"
#include "coordinator/server/overview.h"
#include "coordinator/server/upload_reader.h"

namespace mpcmatch {
namespace {

using Call = Leadership::Call;

absl::Status CheckMayDrop(const Call& call, const std::string& name) {
  // This goes first, so that the log has the attempt on a dataset that is hidden too.
  absl::Status right = CheckMayWrite(call.caller, name);
  MPC_RETURN_IF_ERROR(call.term.datasets.FindFor(call.caller, name).status());
  return right;
}

absl::Status SearchFor(const Call& call, const v1::SearchRequest& request, const SearchInput& input,
                       grpc::internal::WriterInterface<v1::SearchResponse>& stream) {
  MPC_RETURN_IF_ERROR(CheckFieldsAreKnown(request));
  MPC_RETURN_IF_ERROR(CheckFieldsAreKnown(request.preview()));
  MPC_RETURN_IF_ERROR(CheckDecoded(request.text(), request.format()));
  Datasets::Snapshot dataset;
  if (!request.dataset().empty()) {
    MPC_ASSIGN_OR_RETURN(dataset, call.term.datasets.FindFor(call.caller, request.dataset()));
  }
  // Large patterns lie in temporary files, which read as zeros once the disk has failed.
  const auto check_patterns = [faults = MappingFaults()] {
    if (MappingFaults() == faults) return absl::OkStatus();
    return absl::InternalError(
        "a temporary file of patterns became unreadable; check the disk of the coordinator's "
        "--data-dir");
  };
  const EventHandler emit = [&](const v1::SearchResponse& response) {
    MPC_RETURN_IF_ERROR(check_patterns());
    return stream.Write(response) ? absl::OkStatus() : absl::CancelledError("the caller went away");
  };
  const auto stop_upload = [&stream] {
    v1::SearchResponse response;
    response.mutable_stop_upload();
    stream.Write(response);
  };
  absl::Status status = ServeSearch(
      call.term.cluster, call.term.jobs,
      {request, input, dataset.get(), emit, call.cancellation, stop_upload, call.caller.name});
  if (!status.ok()) MPC_RETURN_IF_ERROR(check_patterns());
  return status;
}

}  // namespace

grpc::Status ApiService::Load(grpc::ServerContext* context,
                              grpc::ServerReader<v1::LoadRequest>* stream, v1::Dataset* response) {
  return leadership_.ServeCaller(context, [&](const Call& call) -> absl::Status {
    Term& term = call.term;
    v1::LoadRequest message;
    if (!stream->Read(&message) || !message.has_header()) {
      return absl::InvalidArgumentError("the first message must be the header");
    }
    MPC_ASSIGN_OR_RETURN(const LoadPlan plan,
                         PlanLoad(call.caller, message.header(), term.datasets));
    const TextWriter write = [&](TextSink& sink) {
      return stream->Read(&message) ? ReadChunks(message, *stream, plan.options.format, sink)
                                    : UploadEndedEarly();
    };
    MPC_ASSIGN_OR_RETURN(const auto text,
                         Ingest(term.cluster, plan.options, write, call.cancellation));
    MPC_RETURN_IF_ERROR(call.cancellation.status());
    MPC_ASSIGN_OR_RETURN(const Datasets::Snapshot dataset, CommitLoad(plan, text, term.datasets));
    *response = DescribeDataset(*dataset, term.roster);
    return absl::OkStatus();
  });
}

grpc::Status ApiService::ListDatasets(grpc::ServerContext* context,
                                      const v1::ListDatasetsRequest* /*request*/,
                                      v1::ListDatasetsResponse* response) {
  return leadership_.ServeCaller(context, [&](const Call& call) {
    for (const Datasets::Snapshot& dataset : call.term.datasets.All(call.caller)) {
      *response->add_datasets() = DescribeDataset(*dataset, call.term.roster);
    }
    return absl::OkStatus();
  });
}

grpc::Status ApiService::Drop(grpc::ServerContext* context, const v1::DropRequest* request,
                              v1::DropResponse* /*response*/) {
  return leadership_.ServeCaller(context, [&](const Call& call) {
    MPC_RETURN_IF_ERROR(CheckMayDrop(call, request->name()));
    MPC_RETURN_IF_ERROR(call.term.datasets.Drop(request->name()));
    LogInfo("dataset ", request->name(), ": ", call.caller.name, " dropped it");
    return absl::OkStatus();
  });
}

grpc::Status ApiService::DropOlder(grpc::ServerContext* context,
                                   const v1::DropOlderRequest* request, v1::Dataset* response) {
  return leadership_.ServeCaller(context, [&](const Call& call) -> absl::Status {
    MPC_RETURN_IF_ERROR(CheckFieldsAreKnown(*request));
    // A field that was forgotten must not empty the dataset.
    if (request->age_seconds() == 0) {
      return absl::InvalidArgumentError("the age must be a second or more");
    }
    MPC_RETURN_IF_ERROR(CheckMayDrop(call, request->name()));
    const absl::Time time =
        absl::Now() - absl::Seconds(std::min<uint64_t>(request->age_seconds(), INT64_MAX));
    MPC_ASSIGN_OR_RETURN(const Datasets::Snapshot dataset,
                         call.term.rewriter.DropBefore(request->name(), time, call.cancellation));
    LogInfo("dataset ", request->name(), ": ", call.caller.name, " dropped what arrived before ",
            absl::FormatTime(absl::RFC3339_sec, time, absl::UTCTimeZone()));
    *response = DescribeDataset(*dataset, call.term.roster);
    return absl::OkStatus();
  });
}

grpc::Status ApiService::Search(grpc::ServerContext* context, const v1::SearchRequest* request,
                                grpc::ServerWriter<v1::SearchResponse>* stream) {
  return leadership_.ServeCaller(context, [&](const Call& call) {
    if (request->dataset().empty() && !request->has_text() && !request->explain()) {
      return absl::InvalidArgumentError("give a dataset or a text to search");
    }
    return SearchFor(call, *request, {}, *stream);
  });
}

grpc::Status ApiService::UploadAndSearch(
    grpc::ServerContext* context,
    grpc::ServerReaderWriter<v1::SearchResponse, v1::UploadRequest>* stream) {
  return leadership_.ServeCaller(context, [&](const Call& call) -> absl::Status {
    v1::UploadRequest message;
    if (!stream->Read(&message) || !message.has_request()) {
      return absl::InvalidArgumentError("the first message must be the request");
    }
    v1::SearchRequest request = std::move(*message.mutable_request());
    const auto read = [&] { return stream->Read(&message); };
    MPC_ASSIGN_OR_RETURN(const UploadedPatterns patterns,
                         ReadPatterns(request, message, read, call.term.cluster.SpoolFolder()));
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
    return SearchFor(call, request, input, *stream);
  });
}

grpc::Status ApiService::ListJobs(grpc::ServerContext* context, const v1::ListJobsRequest* request,
                                  v1::ListJobsResponse* response) {
  return leadership_.ServeCaller(context, [&](const Call& call) {
    *response = call.term.jobs.List(OwnerFor(call.caller));
    // The rounds of all jobs together might not fit a message.
    for (v1::Job& job : *response->mutable_jobs()) {
      if (job.id() == request->details_of()) continue;
      job.clear_plan();
      job.clear_summary();
    }
    return absl::OkStatus();
  });
}

grpc::Status ApiService::Cancel(grpc::ServerContext* context, const v1::CancelRequest* request,
                                v1::CancelResponse* /*response*/) {
  return leadership_.ServeCaller(context, [&](const Call& call) {
    return call.term.jobs.Cancel(request->job_id(), OwnerFor(call.caller));
  });
}

grpc::Status ApiService::GetStatus(grpc::ServerContext* context,
                                   const v1::GetStatusRequest* /*request*/,
                                   v1::ClusterStatus* response) {
  return leadership_.ServeCaller(context, [&](const Call& call) {
    *response = DescribeCluster(call.caller, call.term);
    if (leadership_.shared()) response->set_leader(leadership_.name());
    return absl::OkStatus();
  });
}

grpc::Status ApiService::GetLeader(grpc::ServerContext* context,
                                   const v1::GetLeaderRequest* /*request*/, v1::Leader* response) {
  return leadership_.ServeCaller(context, [&](const Call& call) {
    response->set_name(leadership_.name());
    response->set_epoch(call.term.lease().epoch());
    return absl::OkStatus();
  });
}

}  // namespace mpcmatch
