#include "client/client.h"

#include <thread>

#include "client/chunk_writer.h"
#include "client/direct_load.h"
#include "client/stream_upload.h"
#include "common/rpc/address.h"
#include "common/rpc/dialer.h"
#include "mpcmatch/v1/mpcmatch.grpc.pb.h"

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

}  // namespace

class Client::Connection {
 public:
  Connection(const ClientOptions& options, const Secrets& secrets)
      : address_(options.address),
        timeout_(options.timeout),
        load_route_(options.load_route),
        secrets_(secrets),
        dialer_(secrets, Dialer::Role::kClient),
        channel_(dialer_.Dial(address_)),
        stub_(channel_),
        leases_stub_(channel_) {}

  v1::MpcMatch::Stub& stub() { return stub_; }
  LoadRoute load_route() const { return load_route_; }
  DirectLoad NewDirectLoad() { return {leases_stub_, NewCall(), address_, secrets_}; }

  std::unique_ptr<OutgoingCall> NewCall() {
    auto call =
        std::make_unique<OutgoingCall>(dialer_, address_, std::initializer_list<Cancellation*>{});
    if (timeout_) call->SetTimeout(absl::FromChrono(*timeout_));
    return call;
  }

  template <typename Request, typename Response>
  absl::StatusOr<Response> Ask(grpc::Status (v1::MpcMatch::Stub::*method)(grpc::ClientContext*,
                                                                          const Request&,
                                                                          Response*),
                               const Request& request = {}) {
    const std::unique_ptr<OutgoingCall> call = NewCall();
    if (!timeout_) call->SetTimeout(kShortCallTimeout);
    Response response;
    MPC_RETURN_IF_ERROR(call->Outcome((stub_.*method)(call->context(), request, &response)));
    return response;
  }

 private:
  const std::string address_;
  const std::optional<std::chrono::milliseconds> timeout_;
  const LoadRoute load_route_;
  const Secrets secrets_;
  const Dialer dialer_;
  const std::shared_ptr<grpc::Channel> channel_;
  v1::MpcMatch::Stub stub_;
  load::Leases::Stub leases_stub_;
};

absl::StatusOr<std::unique_ptr<Client>> Client::Create(const ClientOptions& options) {
  MPC_RETURN_IF_ERROR(Annotate(Address::Parse(options.address).status(), "the coordinator"));
  MPC_ASSIGN_OR_RETURN(const Secrets secrets, Secrets::Load(options.access));
  if (options.silence_grpc) RouteGrpcLog();
  return std::unique_ptr<Client>(new Client(std::make_unique<Connection>(options, secrets)));
}

Client::Client(std::unique_ptr<Connection> connection) : connection_(std::move(connection)) {}

Client::~Client() = default;

absl::Status Client::Search(const v1::SearchRequest& request, const SearchInput& input,
                            const EventHandler& on_event) {
  const std::unique_ptr<OutgoingCall> call = connection_->NewCall();
  v1::UploadRequest message;
  *message.mutable_request() = request;
  message.mutable_request()->set_streaming(input.stream != nullptr);
  if (input.text != nullptr && input.stream != nullptr) {
    return absl::InvalidArgumentError("give a text or a stream to search, not both");
  }
  if (input.text == nullptr && input.stream == nullptr && input.patterns.empty() &&
      input.pattern.size() <= kPatternPartSize) {
    message.mutable_request()->mutable_pattern()->append(input.pattern);
    const auto stream = connection_->stub().Search(call->context(), message.request());
    return ReadEvents(*stream, *call, on_event);
  }

  const auto stream = connection_->stub().UploadAndSearch(call->context());
  UploadStream<v1::UploadRequest> upload(*stream);
  for (std::string_view rest = input.pattern; upload.Send(message).ok() && !rest.empty();) {
    message.set_pattern(std::string(rest.substr(0, kPatternPartSize)));
    rest.remove_prefix(message.pattern().size());
  }
  SendPatterns(input.patterns, upload);
  if (input.stream != nullptr) {
    return StreamAndReadEvents(*stream, upload, request.format(), input.stream, *call, on_event);
  }
  MPC_RETURN_IF_ERROR(upload.Finish(input.text));
  return ReadEvents(*stream, *call, on_event);
}

absl::StatusOr<v1::Dataset> Client::Load(const v1::LoadHeader& header, const TextWriter& text) {
  const LoadRoute route = connection_->load_route();
  if (route != LoadRoute::kCoordinator) {
    DirectLoad direct = connection_->NewDirectLoad();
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
  return LoadThroughCoordinator(header, text);
}

absl::StatusOr<v1::Dataset> Client::LoadThroughCoordinator(const v1::LoadHeader& header,
                                                           const TextWriter& text) {
  const std::unique_ptr<OutgoingCall> call = connection_->NewCall();
  v1::Dataset dataset;
  const auto stream = connection_->stub().Load(call->context(), &dataset);
  UploadStream<v1::LoadRequest> upload(*stream);
  v1::LoadRequest message;
  *message.mutable_header() = header;
  if (upload.Send(message).ok()) MPC_RETURN_IF_ERROR(upload.Finish(text));
  MPC_RETURN_IF_ERROR(call->Outcome(stream->Finish()));
  return dataset;
}

absl::StatusOr<v1::ListDatasetsResponse> Client::ListDatasets() {
  return connection_->Ask(&v1::MpcMatch::Stub::ListDatasets);
}

absl::Status Client::Drop(const std::string& name) {
  v1::DropRequest request;
  request.set_name(name);
  return connection_->Ask(&v1::MpcMatch::Stub::Drop, request).status();
}

absl::StatusOr<v1::Dataset> Client::DropOlder(const std::string& name, std::chrono::seconds age) {
  v1::DropOlderRequest request;
  request.set_name(name);
  request.set_age_seconds(std::max<int64_t>(age.count(), 0));
  const std::unique_ptr<OutgoingCall> call = connection_->NewCall();
  v1::Dataset dataset;
  MPC_RETURN_IF_ERROR(
      call->Outcome(connection_->stub().DropOlder(call->context(), request, &dataset)));
  return dataset;
}

absl::StatusOr<v1::ListJobsResponse> Client::ListJobs() {
  return connection_->Ask(&v1::MpcMatch::Stub::ListJobs);
}

absl::Status Client::Cancel(uint64_t job_id) {
  v1::CancelRequest request;
  request.set_job_id(job_id);
  return connection_->Ask(&v1::MpcMatch::Stub::Cancel, request).status();
}

absl::StatusOr<v1::ClusterStatus> Client::GetStatus() {
  return connection_->Ask(&v1::MpcMatch::Stub::GetStatus);
}

}  // namespace mpcmatch
