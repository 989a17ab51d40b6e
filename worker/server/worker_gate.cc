#include "worker/server/worker_gate.h"

#include <optional>

#include <absl/strings/numbers.h>

#include "common/wire/protocol.h"

namespace mpcmatch {
namespace {

// A peer's call has none. One that cannot be read counts as the oldest.
std::optional<uint64_t> EpochOf(const grpc::ServerContext& context) {
  const std::optional<std::string> text = MetadataOf(context, kEpochKey);
  if (!text) return std::nullopt;
  uint64_t epoch = 0;
  return absl::SimpleAtoi(*text, &epoch) ? epoch : 0;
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
    const std::optional<uint64_t> epoch = EpochOf(*context);
    if (!epoch) return handler(cancellation);
    MPC_ASSIGN_OR_RETURN(const std::shared_ptr<Cancellation> superseded, fence_.Admit(*epoch));
    const Cancellation::Subscription link(*superseded,
                                          [&] { cancellation.Cancel(superseded->status()); });
    return handler(cancellation);
  });
}

grpc::Status WorkerGate::ServeDeletion(grpc::ServerContext* context,
                                       const std::function<absl::Status()>& order) {
  return gate_.Serve(context, [&](Cancellation&) {
    MPC_RETURN_IF_ERROR(CheckIdentity(*context));
    return fence_.Obey(EpochOf(*context).value_or(0), order);
  });
}

}  // namespace mpcmatch
