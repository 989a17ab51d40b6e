// As much of gRPC's interface as the daemons and the client use, over the simulated network. The
// simulation compiles their sources against this in place of the real headers.
#pragma once

#include <chrono>
#include <memory>
#include <string>
#include <utility>

#include "tests/simulation/network.h"

enum grpc_connectivity_state { GRPC_CHANNEL_CONNECTING, GRPC_CHANNEL_READY };

namespace grpc {

using mpcmatch::sim::Call;
using mpcmatch::sim::Metadata;
using StatusCode = absl::StatusCode;
using TimePoint = std::chrono::system_clock::time_point;

class Status {
 public:
  static const Status OK;

  Status() = default;
  explicit Status(absl::Status status) : status_(std::move(status)) {}
  Status(StatusCode code, const std::string& message) : status_(code, message) {}

  bool ok() const { return status_.ok(); }
  StatusCode error_code() const { return status_.code(); }
  std::string error_message() const { return std::string(status_.message()); }
  const absl::Status& ToAbseil() const { return status_; }

 private:
  absl::Status status_;
};
inline const Status Status::OK;

struct ChannelCredentials {};

struct Channel {
  static grpc_connectivity_state GetState(bool /*try_to_connect*/) { return GRPC_CHANNEL_READY; }

  std::string host;
};

struct WriteOptions {
  void set_buffer_hint() {}
};

class ClientContext {
 public:
  void AddMetadata(const std::string& key, const std::string& value) {
    metadata_.emplace(key, value);
  }
  void set_initial_metadata_corked(bool /*corked*/) {}
  void set_deadline(TimePoint deadline) { deadline_ = deadline; }
  TimePoint deadline() const { return deadline_; }

  void TryCancel() {
    cancelled_ = true;
    if (call_ != nullptr) call_->Abandon(absl::CancelledError("Cancelled"));
  }

  Metadata GetServerTrailingMetadata() const {
    return call_ != nullptr && call_->has_servers_outcome ? call_->trailing_metadata : Metadata();
  }

  Call& Start(const Channel& channel, const char* method) {
    call_ = Call::Start(channel.host, method, metadata_,
                        absl::FromChrono(deadline_ - std::chrono::system_clock::now()));
    if (cancelled_) TryCancel();
    return *call_;
  }

 private:
  Metadata metadata_;
  TimePoint deadline_ = TimePoint::max();
  bool cancelled_ = false;
  std::shared_ptr<Call> call_;
};

class ServerContext {
 public:
  explicit ServerContext(Call& call) : call_(call) {}

  const Metadata& client_metadata() const { return call_.metadata; }
  void AddTrailingMetadata(const std::string& key, const std::string& value) {
    call_.trailing_metadata.emplace(key, value);
  }
  std::string peer() const { return "ipv4:" + call_.client->host + ":1"; }
  bool IsCancelled() const { return call_.cancelled(); }
  void TryCancel() { call_.HangUp(); }
  TimePoint deadline() const {
    return call_.deadline < mpcmatch::sim::Now() ? TimePoint::min() : TimePoint::max();
  }

 private:
  Call& call_;
};

namespace internal {

template <typename Out>
class WriterInterface {
 public:
  virtual ~WriterInterface() = default;
  bool Write(const Out& message, WriteOptions /*options*/ = {}) { return Send(message); }
  void WriteLast(const Out& message, WriteOptions /*options*/) {
    Send(message);
    WritesDone();
  }
  virtual void WritesDone() {}

 private:
  virtual bool Send(const Out& message) = 0;
};

}  // namespace internal

template <typename Out>
class ClientWriter : public internal::WriterInterface<Out> {
 public:
  // Finish passes the only reply to `take_reply`, if that is given.
  explicit ClientWriter(Call& call, std::function<void(std::any&)> take_reply = nullptr)
      : call_(call), take_reply_(std::move(take_reply)) {}

  void WritesDone() override { call_.EndRequests(); }

  Status Finish() {
    const absl::Status outcome = call_.AwaitOutcome();
    std::any reply;
    if (take_reply_ != nullptr && call_.ReadReply(reply)) take_reply_(reply);
    return Status(outcome);
  }

 protected:
  Call& call_;

 private:
  bool Send(const Out& message) override {
    return call_.WriteRequest(message, message.ByteSizeLong());
  }

  const std::function<void(std::any&)> take_reply_;
};

template <typename Out, typename In>
class ClientReaderWriter final : public ClientWriter<Out> {
 public:
  using ClientWriter<Out>::ClientWriter;

  bool Read(In* message) {
    std::any reply;
    if (!this->call_.ReadReply(reply)) return false;
    *message = std::any_cast<In>(std::move(reply));
    return true;
  }
};

template <typename In>
class ServerReader {
 public:
  explicit ServerReader(Call& call) : call_(call) {}

  bool Read(In* message) {
    std::any request;
    if (!call_.ReadRequest(request)) return false;
    *message = std::any_cast<In>(std::move(request));
    return true;
  }

 private:
  Call& call_;
};

template <typename Out>
class ServerWriter : public internal::WriterInterface<Out> {
 public:
  explicit ServerWriter(Call& call) : call_(call) {}

 private:
  bool Send(const Out& message) override {
    return call_.WriteReply(message, message.ByteSizeLong());
  }

  Call& call_;
};

template <typename Out, typename In>
class ServerReaderWriter final : public ServerReader<In>, public ServerWriter<Out> {
 public:
  explicit ServerReaderWriter(Call& call) : ServerReader<In>(call), ServerWriter<Out>(call) {}
};

// Both sides of a method, for the stubs and the services that make_stubs.py writes. The functions
// are named for whether the requests and the replies are one message or a stream.
template <typename Request, typename Reply>
struct Method {
  auto CallStreamStream(ClientContext* context) const {
    return std::make_unique<ClientReaderWriter<Request, Reply>>(context->Start(channel, name));
  }
  auto CallStreamOne(ClientContext* context, Reply* reply) const {
    return std::make_unique<ClientWriter<Request>>(
        context->Start(channel, name),
        [reply](std::any& got) { *reply = std::any_cast<Reply>(std::move(got)); });
  }
  auto CallOneStream(ClientContext* context, const Request& request) const {
    auto stream = CallStreamStream(context);
    stream->WriteLast(request, {});
    return stream;
  }
  Status CallOneOne(ClientContext* context, const Request& request, Reply* reply) const {
    const auto stream = CallStreamOne(context, reply);
    stream->WriteLast(request, {});
    return stream->Finish();
  }

  // `handle` is given the context, the request, the stream and the reply, and uses what it needs.
  template <typename Handle>
  static absl::Status Serve(Call& call, bool one_request, bool one_reply, Handle handle) {
    ServerContext context(call);
    ServerReaderWriter<Reply, Request> stream(call);
    Request request;
    if (one_request && !stream.Read(&request)) return absl::CancelledError("Cancelled");
    Reply reply;
    const Status status = handle(&context, &request, &stream, &reply);
    if (one_reply && status.ok() && !stream.Write(reply)) return absl::CancelledError("Cancelled");
    return status.ToAbseil();
  }

  const Channel& channel;
  const char* name;
};

}  // namespace grpc
