#include "worker/server/worker_gate.h"

#include <optional>

#include <absl/strings/numbers.h>

#include "common/wire/protocol.h"

namespace mpcmatch {
namespace {

// Zero if it is absent or cannot be read.
uint64_t NumberUnder(const char* key, const grpc::ServerContext& context) {
  uint64_t number = 0;
  return absl::SimpleAtoi(MetadataOf(context, key).value_or(""), &number) ? number : 0;
}

Fence::Order OrderOf(const grpc::ServerContext& context) {
  return {NumberUnder(kEpochKey, context), NumberUnder(kOrderKey, context)};
}

}  // namespace

absl::Status WorkerGate::CheckIdentity(const grpc::ServerContext& context) const {
  const std::optional<std::string> meant = MetadataOf(context, kIdentityKey);
  if (!meant || *meant == Cat(identity_)) return absl::OkStatus();
  return absl::UnavailableError("another worker answers at its address");
}

grpc::Status WorkerGate::Serve(grpc::ServerContext* context, const Gate::Handler& handler) {
  return gate_.Serve(context, [&](Cancellation& cancellation) -> absl::Status {
    MPC_RETURN_IF_ERROR(CheckIdentity(*context));
    const bool from_peer = !MetadataOf(*context, kEpochKey);
    if (from_peer) return handler(cancellation);
    MPC_ASSIGN_OR_RETURN(const std::shared_ptr<Cancellation> superseded,
                         fence_.Admit(OrderOf(*context)));
    const Cancellation::Subscription link(*superseded,
                                          [&] { cancellation.Cancel(superseded->status()); });
    return handler(cancellation);
  });
}

grpc::Status WorkerGate::ServeDeletion(grpc::ServerContext* context,
                                       const std::function<absl::Status()>& order) {
  return gate_.Serve(context, [&](Cancellation&) {
    MPC_RETURN_IF_ERROR(CheckIdentity(*context));
    return fence_.Obey(OrderOf(*context), order);
  });
}

}  // namespace mpcmatch
