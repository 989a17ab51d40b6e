#include "common/rpc/grpc_upload.h"

#include <utility>

#include "common/base/parts.h"

namespace mpcmatch {
namespace {

class GrpcUpload final : public BlockUpload {
 public:
  GrpcUpload(load::Blocks::Stub& stub, std::unique_ptr<OutgoingCall> call)
      : call_(std::move(call)), stream_(stub.Put(call_->context(), &reply_)) {}

  absl::Status Put(BlockEncoder& block) override {
    load::PutRequest request;
    request.set_text(block.key().text);
    request.set_index(block.key().index);
    const auto send = [&] { return Write(request); };
    for (const std::string_view part : block.Parts()) {
      MPC_RETURN_IF_ERROR(AppendInParts(*request.mutable_data(), part, send));
    }
    request.set_last(true);
    return Write(request);
  }

  absl::Status Commit(bool durable) override {
    load::PutRequest request;
    request.set_sync(durable);
    stream_->WriteLast(request, {});
    return Finish();
  }

 private:
  absl::Status Write(const load::PutRequest& request) {
    return stream_->Write(request) ? absl::OkStatus() : EndedEarly(Finish());
  }

  // A worker that is shutting down, or has lost the lease, is as good as out of reach.
  absl::Status Finish() {
    const absl::Status status = call_->Outcome(stream_->Finish());
    return absl::IsCancelled(status) || absl::IsUnauthenticated(status)
               ? absl::UnavailableError(status.message())
               : status;
  }

  const std::unique_ptr<OutgoingCall> call_;
  load::Nothing reply_;
  const std::unique_ptr<grpc::ClientWriter<load::PutRequest>> stream_;
};

}  // namespace

std::unique_ptr<BlockUpload> StartGrpcUpload(load::Blocks::Stub& stub,
                                             std::unique_ptr<OutgoingCall> call) {
  return std::make_unique<GrpcUpload>(stub, std::move(call));
}

}  // namespace mpcmatch
