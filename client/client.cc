#include "client/client.h"

#include <thread>

#include "client/carry_over.h"
#include "client/chunk_writer.h"
#include "client/coordinators.h"
#include "client/direct_load.h"
#include "client/stream_upload.h"
#include "common/rpc/coordinator_list.h"

namespace mpcmatch {
namespace {

constexpr absl::Duration kShortCallTimeout = absl::Seconds(10);
constexpr size_t kPatternPartSize = kMiB;

// Sends the messages of a streaming call, and remembers whether the other side hung up.
template <typename Request>
class UploadStream {
 public:
  explicit UploadStream(grpc::internal::WriterInterface<Request>& stream) : stream_(stream) {}

  absl::Status Send(const Request& request) {
    hung_up_ = hung_up_ || !stream_.Write(request);
    return hung_up_ ? absl::AbortedError("the coordinator ended the call") : absl::OkStatus();
  }

  // Sends the text and `commit`. If the other side has hung up, the call's status says why, so
  // only an error of `text` itself is returned.
  absl::Status Finish(const TextWriter& text) {
    Request request;
    ChunkWriter chunks(*request.mutable_chunk(), [&] { return Send(request); });
    absl::Status status = text == nullptr || hung_up_ ? absl::OkStatus() : text(chunks);
    if (status.ok()) status = chunks.Flush();
    if (!status.ok()) return hung_up_ ? absl::OkStatus() : status;
    Commit();
    return absl::OkStatus();
  }

  void Commit() {
    Request request;
    request.set_commit(true);
    stream_.WriteLast(request, {});
  }

  bool hung_up() const { return hung_up_; }

 private:
  grpc::internal::WriterInterface<Request>& stream_;
  bool hung_up_ = false;
};

// Stops if the other side hangs up, which the call's status then explains.
void SendPatterns(std::span<const std::string_view> patterns,
                  UploadStream<v1::UploadRequest>& upload) {
  v1::UploadRequest message;
  v1::PatternChunk& chunk = *message.mutable_patterns();
  for (std::string_view rest : patterns) {
    chunk.add_starts(chunk.data().size());
    do {
      const std::string_view part = rest.substr(0, kPatternPartSize);
      chunk.mutable_data()->append(part);
      rest.remove_prefix(part.size());
      if (chunk.data().size() + chunk.starts_size() * sizeof(uint32_t) < kPatternPartSize) break;
      if (!upload.Send(message).ok()) return;
      chunk.Clear();
    } while (!rest.empty());
  }
  if (chunk.ByteSizeLong() > 0) upload.Send(message).IgnoreError();
}

template <typename Stream>
absl::Status ReadEvents(Stream& stream, OutgoingCall& call, const EventHandler& on_event) {
  for (v1::SearchResponse response; stream.Read(&response);) {
    MPC_RETURN_IF_ERROR(on_event(response));
  }
  return call.Outcome(stream.Finish());
}

// Uploads the text on a thread of its own, while this one reads the events.
absl::Status StreamAndReadEvents(
    grpc::ClientReaderWriter<v1::UploadRequest, v1::SearchResponse>& stream,
    UploadStream<v1::UploadRequest>& upload, v1::Format format, const StreamWriter& write,
    OutgoingCall& call, const EventHandler& on_event) {
  StreamUpload sink(format, [&upload](const auto& message) { return upload.Send(message); });
  absl::Status written;
  std::thread uploader([&] {
    written = upload.hung_up() ? absl::OkStatus() : write(sink);
    if (written.ok()) written = sink.Flush();
    // If the other side has had enough, the rest of the call says why.
    if (sink.stop().cancelled() || upload.hung_up()) written = absl::OkStatus();
    if (written.ok()) return upload.Commit();
    call.context()->TryCancel();
  });

  const absl::Status enough = absl::CancelledError("the search wants no more text");
  absl::Status handled;
  for (v1::SearchResponse response; handled.ok() && stream.Read(&response);) {
    if (response.has_stop_upload()) {
      sink.stop().Cancel(enough);
    } else {
      handled = on_event(response);
    }
  }
  if (!handled.ok()) call.context()->TryCancel();
  sink.stop().Cancel(enough);
  uploader.join();
  MPC_RETURN_IF_ERROR(handled);
  MPC_RETURN_IF_ERROR(written);
  return call.Outcome(stream.Finish());
}

absl::Status SearchOn(v1::MpcMatch::Stub& stub, OutgoingCall& call,
                      const v1::SearchRequest& request, const SearchInput& input,
                      const EventHandler& on_event) {
  v1::UploadRequest message;
  *message.mutable_request() = request;
  message.mutable_request()->set_streaming(input.stream != nullptr);
  if (input.text == nullptr && input.stream == nullptr && input.patterns.empty() &&
      input.pattern.size() <= kPatternPartSize) {
    message.mutable_request()->mutable_pattern()->append(input.pattern);
    const auto stream = stub.Search(call.context(), message.request());
    return ReadEvents(*stream, call, on_event);
  }

  const auto stream = stub.UploadAndSearch(call.context());
  UploadStream<v1::UploadRequest> upload(*stream);
  for (std::string_view rest = input.pattern; upload.Send(message).ok() && !rest.empty();) {
    message.set_pattern(std::string(rest.substr(0, kPatternPartSize)));
    rest.remove_prefix(message.pattern().size());
  }
  SendPatterns(input.patterns, upload);
  if (input.stream != nullptr) {
    return StreamAndReadEvents(*stream, upload, request.format(), input.stream, call, on_event);
  }
  MPC_RETURN_IF_ERROR(upload.Finish(input.text));
  return ReadEvents(*stream, call, on_event);
}

absl::StatusOr<v1::Dataset> LoadThroughCoordinator(v1::MpcMatch::Stub& stub, OutgoingCall& call,
                                                   const v1::LoadHeader& header,
                                                   const TextWriter& text) {
  v1::Dataset dataset;
  const auto stream = stub.Load(call.context(), &dataset);
  UploadStream<v1::LoadRequest> upload(*stream);
  v1::LoadRequest message;
  *message.mutable_header() = header;
  if (upload.Send(message).ok()) MPC_RETURN_IF_ERROR(upload.Finish(text));
  MPC_RETURN_IF_ERROR(call.Outcome(stream->Finish()));
  return dataset;
}

}  // namespace

struct Client::Connection {
  template <typename Request, typename Response>
  using Method = grpc::Status (v1::MpcMatch::Stub::*)(grpc::ClientContext*, const Request&,
                                                      Response*);

  absl::Duration Deadline() const {
    return options.timeout ? SteadyNow() + absl::FromChrono(*options.timeout)
                           : absl::InfiniteDuration();
  }

  // `usual_timeout` applies unless the options have one.
  template <typename Request, typename Response>
  absl::StatusOr<Response> Ask(Method<Request, Response> method, const Request& request,
                               bool repeatable, absl::Duration usual_timeout = kShortCallTimeout) {
    Response response;
    const auto ask = [&](v1::MpcMatch::Stub& stub, OutgoingCall& call) {
      if (!options.timeout) call.SetTimeout(usual_timeout);
      return call.Outcome((stub.*method)(call.context(), request, &response));
    };
    MPC_RETURN_IF_ERROR(coordinators.CallLeader(Deadline(), ask, [=] { return repeatable; }));
    return response;
  }

  const ClientOptions options;
  const Secrets secrets;
  const Coordinators coordinators;
};

absl::StatusOr<std::unique_ptr<Client>> Client::Create(const ClientOptions& options) {
  const absl::StatusOr<std::vector<Address>> addresses = ParseCoordinatorList(options.address);
  MPC_RETURN_IF_ERROR(Annotate(addresses.status(), "the coordinator"));
  MPC_ASSIGN_OR_RETURN(const Secrets secrets, Secrets::Load(options.access));
  if (options.silence_grpc) RouteGrpcLog();
  std::unique_ptr<Connection> connection(new Connection{options, secrets, {*addresses, secrets}});
  return std::unique_ptr<Client>(new Client(std::move(connection)));
}

Client::Client(std::unique_ptr<Connection> connection) : connection_(std::move(connection)) {}

Client::~Client() = default;

absl::Status Client::Search(const v1::SearchRequest& request, const SearchInput& input,
                            const EventHandler& on_event) {
  if (input.text != nullptr && input.stream != nullptr) {
    return absl::InvalidArgumentError("give a text or a stream to search, not both");
  }
  const Coordinators& coordinators = connection_->coordinators;
  if (!coordinators.several() || input.text != nullptr || input.stream != nullptr) {
    const auto search = [&](v1::MpcMatch::Stub& stub, OutgoingCall& call) {
      return SearchOn(stub, call, request, input, on_event);
    };
    return coordinators.CallLeader(connection_->Deadline(), search, [] { return false; });
  }

  CarryOver answer(on_event);
  const auto search = [&](v1::MpcMatch::Stub& stub, OutgoingCall& call) {
    answer.BeginRun();
    absl::Status status =
        SearchOn(stub, call, request, input, [&](const auto& event) { return answer.Take(event); });
    return answer.complete() && !answer.failed() ? absl::OkStatus() : status;
  };
  return coordinators.CallLeader(connection_->Deadline(), search, [&] { return !answer.failed(); });
}

absl::StatusOr<v1::Dataset> Client::Load(const v1::LoadHeader& header, const TextWriter& text) {
  const Coordinators& coordinators = connection_->coordinators;
  const absl::Duration deadline = connection_->Deadline();
  MPC_ASSIGN_OR_RETURN(const Coordinators::Leader leader, coordinators.FindLeader(deadline));
  const Coordinators::Link& link = *leader.link;
  const LoadRoute route = connection_->options.load_route;
  if (route != LoadRoute::kCoordinator) {
    DirectLoad direct(*link.leases, coordinators.NewCall(link, deadline), link.address,
                      connection_->secrets);
    absl::Status obstacle = direct.TakeLease(header);
    if (!absl::IsUnimplemented(obstacle)) {
      MPC_RETURN_IF_ERROR(obstacle);
      obstacle = direct.ReachWorkers(/*patient=*/route == LoadRoute::kDirect);
    }
    if (obstacle.ok()) return direct.Store(text);
    if (route == LoadRoute::kDirect) {
      return Annotate(obstacle, "the load cannot go straight to the workers");
    }
  }
  return LoadThroughCoordinator(*link.api, *coordinators.NewCall(link, deadline), header, text);
}

absl::StatusOr<v1::ListDatasetsResponse> Client::ListDatasets() {
  return connection_->Ask(&v1::MpcMatch::Stub::ListDatasets, {}, /*repeatable=*/true);
}

absl::Status Client::Drop(const std::string& name) {
  v1::DropRequest request;
  request.set_name(name);
  return connection_->Ask(&v1::MpcMatch::Stub::Drop, request, /*repeatable=*/false).status();
}

absl::StatusOr<v1::Dataset> Client::DropOlder(const std::string& name, std::chrono::seconds age) {
  v1::DropOlderRequest request;
  request.set_name(name);
  request.set_age_seconds(std::max<int64_t>(age.count(), 0));
  return connection_->Ask(&v1::MpcMatch::Stub::DropOlder, request, /*repeatable=*/false,
                          absl::InfiniteDuration());
}

absl::StatusOr<v1::ListJobsResponse> Client::ListJobs() {
  return connection_->Ask(&v1::MpcMatch::Stub::ListJobs, {}, /*repeatable=*/true);
}

absl::Status Client::Cancel(uint64_t job_id) {
  v1::CancelRequest request;
  request.set_job_id(job_id);
  return connection_->Ask(&v1::MpcMatch::Stub::Cancel, request, /*repeatable=*/false).status();
}

absl::StatusOr<v1::ClusterStatus> Client::GetStatus() {
  return connection_->Ask(&v1::MpcMatch::Stub::GetStatus, {}, /*repeatable=*/true);
}

}  // namespace mpcmatch
