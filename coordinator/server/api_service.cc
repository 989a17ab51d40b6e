#include "coordinator/server/api_service.h"

#include <algorithm>

#include "coordinator/ingest.h"
#include "coordinator/search.h"
#include "coordinator/server/overview.h"
#include "coordinator/server/upload_reader.h"

namespace mpcmatch {

Members ApiService::Up() {
  Members members;
  for (const Roster::Entry& entry : roster_.Entries()) {
    if (entry.up())
      members[entry.record.id] = {entry.record.address, entry.memory_limit, entry.link};
  }
  return members;
}

uint32_t ApiService::DefaultReplicas() { return roster_.Entries().size() > 1 ? 2 : 1; }

// Each worker gets a few blocks, and the fixed cost of a job is a small part of its time.
uint64_t ApiService::SegmentSize() {
  return kDefaultBlockSize * std::max<uint64_t>(8, 2 * Up().size());
}

grpc::Status ApiService::Load(grpc::ServerContext* context,
                              grpc::ServerReader<v1::LoadRequest>* stream, v1::Dataset* response) {
  return gate_.Serve(context, [&](Cancellation& cancellation) -> absl::Status {
    v1::LoadRequest message;
    if (!stream->Read(&message) || !message.has_header()) {
      return absl::InvalidArgumentError("the first message must be the header");
    }
    const v1::LoadHeader header = message.header();
    MPC_RETURN_IF_ERROR(CheckFieldsAreKnown(header));
    MPC_RETURN_IF_ERROR(datasets_.CheckName(header.name(), header.replace()));
    MPC_ASSIGN_OR_RETURN(IngestOptions options,
                         Resolve({header.format(), header.block_size(), header.replicas()}));
    options.durable = true;
    options.check_utf8 = options.format != v1::FORMAT_RAW;
    const TextWriter write = [&](TextSink& sink) {
      return stream->Read(&message) ? ReadChunks(message, *stream, options.format, sink)
                                    : UploadEndedEarly();
    };
    MPC_ASSIGN_OR_RETURN(const auto text, Ingest(*this, options, write, cancellation));
    // The usual cause is a pipe whose source has failed.
    if (text->facts.layout.text_size == 0 && datasets_.Find(header.name()).ok()) {
      return absl::InvalidArgumentError(Cat("the text is empty, so dataset ", Quote(header.name()),
                                            " was kept; to remove it, drop it"));
    }
    MPC_ASSIGN_OR_RETURN(const DatasetRecord dataset,
                         datasets_.Publish(header.name(), header.replace(), text));
    *response = DescribeDataset(dataset, roster_);
    return absl::OkStatus();
  });
}

grpc::Status ApiService::ListDatasets(grpc::ServerContext* context,
                                      const v1::ListDatasetsRequest* /*request*/,
                                      v1::ListDatasetsResponse* response) {
  return gate_.Serve(context, [&](Cancellation&) {
    for (const DatasetRecord& dataset : datasets_.All()) {
      *response->add_datasets() = DescribeDataset(dataset, roster_);
    }
    return absl::OkStatus();
  });
}

grpc::Status ApiService::Drop(grpc::ServerContext* context, const v1::DropRequest* request,
                              v1::DropResponse* /*response*/) {
  return gate_.Serve(context, [&](Cancellation&) { return datasets_.Drop(request->name()); });
}

grpc::Status ApiService::Search(grpc::ServerContext* context, const v1::SearchRequest* request,
                                grpc::ServerWriter<v1::SearchResponse>* stream) {
  return gate_.Serve(context, [&](Cancellation& cancellation) {
    if (request->dataset().empty() && !request->has_text() && !request->explain()) {
      return absl::InvalidArgumentError("give a dataset or a text to search");
    }
    return RunSearch(*request, {}, *stream, cancellation);
  });
}

grpc::Status ApiService::UploadAndSearch(
    grpc::ServerContext* context,
    grpc::ServerReaderWriter<v1::SearchResponse, v1::UploadRequest>* stream) {
  return gate_.Serve(context, [&](Cancellation& cancellation) -> absl::Status {
    v1::UploadRequest message;
    if (!stream->Read(&message) || !message.has_request()) {
      return absl::InvalidArgumentError("the first message must be the request");
    }
    v1::SearchRequest request = std::move(*message.mutable_request());
    const auto read = [&] { return stream->Read(&message); };
    MPC_ASSIGN_OR_RETURN(const UploadedPatterns patterns,
                         ReadPatterns(request, message, read, spool_folder_));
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
    return RunSearch(request, input, *stream, cancellation);
  });
}

absl::Status ApiService::RunSearch(const v1::SearchRequest& request, const SearchInput& input,
                                   ResponseWriter& stream, Cancellation& cancellation) {
  MPC_RETURN_IF_ERROR(CheckDecoded(request.text(), request.format()));
  DatasetRecord dataset;
  if (!request.dataset().empty()) {
    MPC_ASSIGN_OR_RETURN(dataset, datasets_.Find(request.dataset()));
  }
  const EventHandler emit = [&](const v1::SearchResponse& response) {
    return stream.Write(response) ? absl::OkStatus() : absl::CancelledError("the caller went away");
  };
  const auto stop_upload = [&stream] {
    v1::SearchResponse response;
    response.mutable_stop_upload();
    stream.Write(response);
  };
  return ServeSearch(*this, jobs_, {request, input, dataset.text, emit, cancellation, stop_upload});
}

grpc::Status ApiService::ListJobs(grpc::ServerContext* context,
                                  const v1::ListJobsRequest* /*request*/,
                                  v1::ListJobsResponse* response) {
  return gate_.Serve(context, [&](Cancellation&) {
    *response = jobs_.List();
    return absl::OkStatus();
  });
}

grpc::Status ApiService::Cancel(grpc::ServerContext* context, const v1::CancelRequest* request,
                                v1::CancelResponse* /*response*/) {
  return gate_.Serve(context, [&](Cancellation&) { return jobs_.Cancel(request->job_id()); });
}

grpc::Status ApiService::GetStatus(grpc::ServerContext* context,
                                   const v1::GetStatusRequest* /*request*/,
                                   v1::ClusterStatus* response) {
  return gate_.Serve(context, [&](Cancellation&) {
    *response = DescribeCluster(roster_, datasets_, jobs_);
    return absl::OkStatus();
  });
}

}  // namespace mpcmatch
