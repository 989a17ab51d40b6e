#include "worker/server/blocks_service.h"

#include <optional>
#include <vector>

#include "common/rpc/grpc_upload.h"

namespace mpcmatch {

grpc::Status BlocksService::Serve(grpc::ServerContext* context,
                                  const std::function<absl::Status(Lease*)>& handler) {
  const std::optional<std::string> secret = MetadataOf(*context, kLeaseKey);
  if (!secret) {
    return gate_.Serve(context, [&](Cancellation&) { return handler(nullptr); });
  }
  return gate_.ServeWithoutToken(context, [&](Cancellation&) -> absl::Status {
    MPC_ASSIGN_OR_RETURN(const std::shared_ptr<Lease> lease, leases_.Find(*secret));
    return handler(lease.get());
  });
}

grpc::Status BlocksService::Probe(grpc::ServerContext* context, const load::Nothing* /*request*/,
                                  load::Nothing* /*response*/) {
  return Serve(context, [](Lease*) { return absl::OkStatus(); });
}

grpc::Status BlocksService::Put(grpc::ServerContext* context,
                                grpc::ServerReader<load::PutRequest>* stream,
                                load::Nothing* /*response*/) {
  return Serve(context, [&](Lease* lease) -> absl::Status {
    std::vector<BlockKey> blocks;
    std::optional<DiskStore::Writer> writer;
    for (load::PutRequest request; stream->Read(&request);) {
      if (!request.has_index()) {
        if (writer) break;
        // Under a lease, the seal does it, on all workers at once.
        return request.sync() && lease == nullptr ? store_.Sync(blocks) : absl::OkStatus();
      }
      const BlockKey key{request.text(), request.index()};
      if (lease != nullptr) MPC_RETURN_IF_ERROR(lease->Permit(key));
      if (!writer) writer.emplace(store_, blocks.emplace_back(key));
      if (key != blocks.back() || key.text != blocks.front().text) {
        return absl::InvalidArgumentError("the blocks of a call must be whole, and of one text");
      }
      MPC_RETURN_IF_ERROR(writer->Append(request.data()));
      if (request.last()) {
        MPC_RETURN_IF_ERROR(lease != nullptr ? lease->Accept(*writer) : writer->Finish());
        writer.reset();
      }
    }
    return absl::AbortedError("the blocks ended early");
  });
}

}  // namespace mpcmatch
