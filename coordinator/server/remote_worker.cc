#include "coordinator/server/remote_worker.h"

#include <optional>
#include <utility>

#include "common/rpc/address.h"
#include "common/wire/protocol.h"

namespace mpcmatch {
namespace {

// Reads the rest of a call that lists blocks.
template <typename Stream>
absl::StatusOr<cluster::BlockList> ReadBlockList(Stream& stream, const OutgoingCall& call) {
  cluster::BlockList all;
  for (cluster::BlockList part; stream.Read(&part);) all.MergeFrom(part);
  MPC_RETURN_IF_ERROR(call.Outcome(stream.Finish()));
  return all;
}

}  // namespace

class RemoteWorker::LeaseCall final : public WorkerLease {
 public:
  LeaseCall(RemoteWorker& worker, const cluster::LeaseTerms& terms, Cancellation& cancellation)
      : call_(worker.NewCall(cancellation)) {
    call_->context()->set_initial_metadata_corked(true);
    stream_ = worker.stub_.HoldLease(call_->context());
    stream_->Write(terms);
  }

  absl::Status AwaitGrant() override {
    cluster::BlockList nothing;
    return stream_->Read(&nothing) ? absl::OkStatus()
                                   : EndedEarly(call_->Outcome(stream_->Finish()));
  }

  void Seal() override { stream_->WriteLast({}, {}); }

  absl::StatusOr<cluster::BlockList> AwaitBlocks() override {
    return ReadBlockList(*stream_, *call_);
  }

 private:
  const std::unique_ptr<OutgoingCall> call_;
  std::unique_ptr<grpc::ClientReaderWriter<cluster::LeaseTerms, cluster::BlockList>> stream_;
};

class RemoteWorker::Channel final : public JobChannel {
 public:
  Channel(RemoteWorker& worker, Cancellation& cancellation) : call_(worker.NewCall(cancellation)) {
    call_->context()->set_initial_metadata_corked(true);
    stream_ = worker.stub_.RunJob(call_->context());
  }

  bool Write(cluster::JobCommand command) override {
    // More of the order follows these at once, so they need no system call of their own. The very
    // first message opens the call, and cannot wait.
    const bool more_follows = command.has_setup() || command.has_placement() || command.has_query();
    grpc::WriteOptions options;
    if (std::exchange(opened_, true) && more_follows) options.set_buffer_hint();
    return !end_ && stream_->Write(command, options);
  }

  absl::StatusOr<cluster::JobReply> Read() override {
    cluster::JobReply reply;
    if (!end_ && stream_->Read(&reply)) return reply;
    if (!end_) end_ = EndedEarly(call_->Outcome(stream_->Finish()));
    return *end_;
  }

 private:
  const std::unique_ptr<OutgoingCall> call_;
  std::unique_ptr<grpc::ClientReaderWriter<cluster::JobCommand, cluster::JobReply>> stream_;
  bool opened_ = false;
  std::optional<absl::Status> end_;
};

RemoteWorker::RemoteWorker(const Dialer& dialer, LeaderLease& lease, std::string address,
                           uint64_t identity)
    : dialer_(dialer),
      lease_(lease),
      address_(std::move(address)),
      identity_(identity),
      channel_(dialer.Dial(ResolveWildcard(address_, "127.0.0.1"))),
      stub_(channel_),
      blocks_stub_(channel_) {}

std::unique_ptr<OutgoingCall> RemoteWorker::NewCall(Cancellation& cancellation) {
  auto call = std::make_unique<OutgoingCall>(
      dialer_, address_,
      std::initializer_list<Cancellation*>{&cancellation, &down_, &lease_.ended()});
  call->context()->AddMetadata(kIdentityKey, Cat(identity_));
  call->context()->AddMetadata(kEpochKey, Cat(lease_.epoch()));
  return call;
}

std::unique_ptr<OutgoingCall> RemoteWorker::NewRepairCall(Cancellation& cancellation) {
  std::unique_ptr<OutgoingCall> call = NewCall(cancellation);
  call->context()->AddMetadata(kOrderKey, Cat(lease_.NextOrderNumber()));
  return call;
}

std::unique_ptr<BlockUpload> RemoteWorker::StartUpload(Cancellation& cancellation) {
  return StartGrpcUpload(blocks_stub_, NewCall(cancellation));
}

std::unique_ptr<WorkerLease> RemoteWorker::StartLease(const cluster::LeaseTerms& terms,
                                                      Cancellation& cancellation) {
  return std::make_unique<LeaseCall>(*this, terms, cancellation);
}

absl::StatusOr<std::vector<uint32_t>> RemoteWorker::ListBlocks(TextId text,
                                                               Cancellation& cancellation) {
  const auto call = NewRepairCall(cancellation);
  cluster::TextRef request;
  request.set_text(text);
  MPC_ASSIGN_OR_RETURN(const cluster::BlockList list,
                       ReadBlockList(*stub_.ListBlocks(call->context(), request), *call));
  return std::vector(list.indexes().begin(), list.indexes().end());
}

std::unique_ptr<JobChannel> RemoteWorker::StartJob(Cancellation& cancellation) {
  return std::make_unique<Channel>(*this, cancellation);
}

absl::StatusOr<std::string> RemoteWorker::ReadText(const cluster::ReadRequest& request,
                                                   Cancellation& cancellation) {
  const auto call = NewCall(cancellation);
  cluster::ReadResponse response;
  MPC_RETURN_IF_ERROR(call->Outcome(stub_.ReadText(call->context(), request, &response)));
  if (response.data().size() > request.size()) return absl::InternalError("a worker sent too much");
  return std::move(*response.mutable_data());
}

absl::StatusOr<Block> RemoteWorker::GetBlock(BlockKey key, Cancellation& cancellation) {
  const auto call = NewCall(cancellation);
  const auto stream = stub_.GetBlock(call->context(), RefOf(key));
  const auto file = std::make_shared<std::string>();
  for (cluster::FilePart part; stream->Read(&part);) *file += part.data();
  MPC_RETURN_IF_ERROR(call->Outcome(stream->Finish()));
  MPC_ASSIGN_OR_RETURN(Block block, DecodeBlock(key, *file));
  block.storage = file;
  return block;
}

absl::Status RemoteWorker::EnsureBlock(BlockKey key, const std::string& source,
                                       Cancellation& cancellation) {
  const auto call = NewRepairCall(cancellation);
  cluster::EnsureRequest request;
  *request.mutable_block() = RefOf(key);
  request.set_source(source);
  cluster::Done done;
  return call->Outcome(stub_.EnsureBlock(call->context(), request, &done));
}

absl::Status RemoteWorker::DeleteBlock(BlockKey key, Cancellation& cancellation) {
  const auto call = NewRepairCall(cancellation);
  cluster::Done done;
  return call->Outcome(stub_.DeleteBlock(call->context(), RefOf(key), &done));
}

void RemoteWorker::GiveUp(std::string_view why) {
  down_.Cancel(absl::UnavailableError(std::string(why)));
}

}  // namespace mpcmatch
