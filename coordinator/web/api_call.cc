#include "coordinator/web/api_call.h"

#include <absl/time/clock.h>

#include "common/rpc/secrets.h"

namespace mpcmatch {

std::unique_ptr<google::protobuf::Message> NewMessage(const google::protobuf::Descriptor* type) {
  return std::unique_ptr<google::protobuf::Message>(
      google::protobuf::MessageFactory::generated_factory()->GetPrototype(type)->New());
}

ApiCall::ApiCall(const std::shared_ptr<grpc::Channel>& channel,
                 const google::protobuf::MethodDescriptor& method, std::unique_ptr<Message> request,
                 const std::string& authorization)
    : request_(std::move(request)), reply_(NewMessage(method.output_type())) {
  if (!authorization.empty()) context_.AddMetadata(kTokenKey, authorization);
  // On the wire, a single message is a stream of one.
  stream_ = grpc::TemplatedGenericStub<Message, Message>(channel).PrepareCall(
      &context_, Cat("/", method.service()->full_name(), "/", method.name()), &queue_);
  stream_->StartCall(this);
}

ApiCall::~ApiCall() {
  context_.TryCancel();
  while (!outcome_) Await(absl::Seconds(1));
  queue_.Shutdown();
  void* tag = nullptr;
  bool ok = false;
  while (queue_.Next(&tag, &ok)) {
  }
}

const google::protobuf::Message* ApiCall::Await(absl::Duration patience) {
  if (step_ == Step::kHoldingReply) Advance(true);
  const auto deadline = absl::ToChronoTime(absl::Now() + patience);
  void* tag = nullptr;
  bool ok = false;
  while (!outcome_ && queue_.AsyncNext(&tag, &ok, deadline) == grpc::CompletionQueue::GOT_EVENT) {
    Advance(ok);
    if (step_ == Step::kHoldingReply) return reply_.get();
  }
  return nullptr;
}

void ApiCall::Advance(bool ok) {
  if (step_ == Step::kFinishing) {
    outcome_ = status_;
  } else if (!ok) {
    step_ = Step::kFinishing;
    stream_->Finish(&status_, this);
  } else if (step_ == Step::kStarting) {
    step_ = Step::kWriting;
    stream_->WriteLast(*request_, {}, this);
  } else if (step_ == Step::kReading) {
    step_ = Step::kHoldingReply;
  } else {
    step_ = Step::kReading;
    stream_->Read(reply_.get(), this);
  }
}

}  // namespace mpcmatch
