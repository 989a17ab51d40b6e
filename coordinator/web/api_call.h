#pragma once

#include <memory>
#include <optional>
#include <string>

#include <absl/time/time.h>
#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>
#include <grpcpp/channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>

namespace mpcmatch {

// A gRPC call with one request, whose replies can be awaited for a limited time. That lets its
// owner notice meanwhile that the browser has gone. Not thread-safe.
class ApiCall {
 public:
  // `authorization` is the call's metadata of that name, if not empty.
  // REQUIRES: It is printable ASCII; gRPC aborts on anything else.
  ApiCall(const std::shared_ptr<grpc::Channel>& channel,
          const google::protobuf::MethodDescriptor& method,
          std::unique_ptr<google::protobuf::Message> request, const std::string& authorization);
  ApiCall(const ApiCall&) = delete;
  ApiCall& operator=(const ApiCall&) = delete;
  // Cancels the call unless it has ended.
  ~ApiCall();

  // The next reply, which lasts until the next Await. Null if the call has ended, or if nothing
  // came in time.
  const google::protobuf::Message* Await(absl::Duration patience);

  // Set once the call has ended.
  const std::optional<grpc::Status>& outcome() const { return outcome_; }

 private:
  using Message = google::protobuf::Message;
  // The one operation that is under way. During kHoldingReply there is none.
  enum class Step { kStarting, kWriting, kReading, kHoldingReply, kFinishing };

  // Takes the result of the operation under way, and begins the next.
  void Advance(bool ok);

  const std::unique_ptr<Message> request_;
  const std::unique_ptr<Message> reply_;
  grpc::CompletionQueue queue_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<Message, Message>> stream_;
  Step step_ = Step::kStarting;
  grpc::Status status_;
  std::optional<grpc::Status> outcome_;
};

// An empty message of a type that is compiled in.
std::unique_ptr<google::protobuf::Message> NewMessage(const google::protobuf::Descriptor* type);

}  // namespace mpcmatch
