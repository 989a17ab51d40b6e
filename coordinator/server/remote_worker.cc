#include "coordinator/server/remote_worker.h"

#include <optional>

#include "common/rpc/address.h"
#include "common/wire/protocol.h"

namespace mpcmatch {
namespace {

// For a stream that ended while the coordinator still had use for it.
absl::Status EndedEarly(const absl::Status& outcome) {
  return outcome.ok() ? absl::UnavailableError("it ended the call early") : outcome;
}

}  // namespace

class RemoteWorker::Call final : public OutgoingCall {
 public:
  Call(RemoteWorker& worker, Cancellation& cancellation)
      : OutgoingCall(worker.dialer_, worker.address_, {&cancellation, &worker.down_}) {
    context()->AddMetadata(kIdentityKey, Cat(worker.identity_));
  }
};

class RemoteWorker::Upload final : public BlockUpload {
 public:
  Upload(RemoteWorker& worker, Cancellation& cancellation)
      : call_(worker, cancellation), stream_(worker.stub_.PutBlocks(call_.context(), &done_)) {}

  absl::Status Put(BlockEncoder& block) override {
    cluster::PutRequest request;
    *request.mutable_block() = RefOf(block.key());
    const auto send = [&] { return Write(request); };
    for (const std::string_view part : block.Parts()) {
      MPC_RETURN_IF_ERROR(AppendInParts(*request.mutable_data(), part, send));
    }
    request.set_last(true);
    return Write(request);
  }

  absl::Status Commit(bool durable) override {
    cluster::PutRequest request;
    request.set_sync(durable);
    stream_->WriteLast(request, {});
    return call_.Outcome(stream_->Finish());
  }

 private:
  absl::Status Write(const cluster::PutRequest& request) {
    return stream_->Write(request) ? absl::OkStatus()
                                   : EndedEarly(call_.Outcome(stream_->Finish()));
  }

  Call call_;
  cluster::Done done_;
  const std::unique_ptr<grpc::ClientWriter<cluster::PutRequest>> stream_;
};

class RemoteWorker::Channel final : public JobChannel {
 public:
  Channel(RemoteWorker& worker, Cancellation& cancellation) : call_(worker, cancellation) {
    call_.context()->set_initial_metadata_corked(true);
    stream_ = worker.stub_.RunJob(call_.context());
  }

  bool Write(cluster::JobCommand command) override {
    // More of the order follows these at once, so they need no system call of their own.
    grpc::WriteOptions options;
    if (command.has_placement() || command.has_query()) options.set_buffer_hint();
    return !end_ && stream_->Write(command, options);
  }

  absl::StatusOr<cluster::JobReply> Read() override {
    cluster::JobReply reply;
    if (!end_ && stream_->Read(&reply)) return reply;
    if (!end_) end_ = EndedEarly(call_.Outcome(stream_->Finish()));
    return *end_;
  }

 private:
  Call call_;
  std::unique_ptr<grpc::ClientReaderWriter<cluster::JobCommand, cluster::JobReply>> stream_;
  std::optional<absl::Status> end_;
};

RemoteWorker::RemoteWorker(const Dialer& dialer, std::string address, uint64_t identity)
    : dialer_(dialer),
      address_(std::move(address)),
      identity_(identity),
      stub_(dialer.Dial(ResolveWildcard(address_, "127.0.0.1"))) {}

std::unique_ptr<BlockUpload> RemoteWorker::StartUpload(Cancellation& cancellation) {
  return std::make_unique<Upload>(*this, cancellation);
}

std::unique_ptr<JobChannel> RemoteWorker::StartJob(Cancellation& cancellation) {
  return std::make_unique<Channel>(*this, cancellation);
}

absl::StatusOr<std::string> RemoteWorker::ReadText(const cluster::ReadRequest& request,
                                                   Cancellation& cancellation) {
  Call call(*this, cancellation);
  cluster::ReadResponse response;
  MPC_RETURN_IF_ERROR(call.Outcome(stub_.ReadText(call.context(), request, &response)));
  if (response.data().size() > request.size()) return absl::InternalError("a worker sent too much");
  return std::move(*response.mutable_data());
}

absl::StatusOr<Block> RemoteWorker::GetBlock(BlockKey key, Cancellation& cancellation) {
  Call call(*this, cancellation);
  const auto stream = stub_.GetBlock(call.context(), RefOf(key));
  const auto file = std::make_shared<std::string>();
  for (cluster::FilePart part; stream->Read(&part);) *file += part.data();
  MPC_RETURN_IF_ERROR(call.Outcome(stream->Finish()));
  MPC_ASSIGN_OR_RETURN(Block block, DecodeBlock(key, *file));
  block.storage = file;
  return block;
}

absl::Status RemoteWorker::EnsureBlock(BlockKey key, const std::string& source,
                                       Cancellation& cancellation) {
  Call call(*this, cancellation);
  cluster::EnsureRequest request;
  *request.mutable_block() = RefOf(key);
  request.set_source(source);
  cluster::Done done;
  return call.Outcome(stub_.EnsureBlock(call.context(), request, &done));
}

absl::Status RemoteWorker::DeleteBlock(BlockKey key, Cancellation& cancellation) {
  Call call(*this, cancellation);
  cluster::Done done;
  return call.Outcome(stub_.DeleteBlock(call.context(), RefOf(key), &done));
}

void RemoteWorker::GiveUp(std::string_view why) {
  down_.Cancel(absl::UnavailableError(std::string(why)));
}

}  // namespace mpcmatch
