#pragma once

#include <cstdint>
#include <functional>

#include "common/daemon/gate.h"
#include "worker/server/fence.h"

namespace mpcmatch {

// The way in for a call from another process of the cluster. Beyond the token, it checks that the
// call is meant for this worker, and that it is not from a deposed coordinator. Thread-safe.
class WorkerGate {
 public:
  // The references must outlive this.
  WorkerGate(Gate& gate, Fence& fence, uint64_t identity)
      : gate_(gate), fence_(fence), identity_(identity) {}

  // A coordinator's call is cancelled when the worker hears of a later leader.
  grpc::Status Serve(grpc::ServerContext* context, const Gate::Handler& handler);
  // For an order that deletes, which must be quick. It needs an epoch.
  grpc::Status ServeDeletion(grpc::ServerContext* context,
                             const std::function<absl::Status()>& order);
  // As that of Gate.
  grpc::Status ServeWithoutToken(grpc::ServerContext* context, const Gate::Handler& handler) {
    return gate_.ServeWithoutToken(context, handler);
  }

 private:
  absl::Status CheckIdentity(const grpc::ServerContext& context) const;

  Gate& gate_;
  Fence& fence_;
  const uint64_t identity_;
};

}  // namespace mpcmatch
