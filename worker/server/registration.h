#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "common/base/memory_budget.h"
#include "common/base/periodic.h"
#include "common/rpc/address.h"
#include "worker/server/disk_store.h"
#include "worker/server/fence.h"
#include "worker/server/grpc_peers.h"
#include "worker/server/identity.h"

namespace mpcmatch {

// Keeps a worker known to one coordinator for as long as that leads: registers whenever it does not
// know the worker, sends the heartbeats, and says goodbye when it is destroyed. A worker has one of
// these for each coordinator, so that one which is frozen does not keep it from the next leader.
class Registration {
 public:
  // What a worker's registrations have learnt between them.
  struct Standing {
    std::atomic<bool> ever_joined = false;
    Cancellation refusal;                   // Comes if the cluster will never take this worker.
    std::atomic<size_t> unknown_texts = 0;  // Those that it holds and the catalog does not know.
  };

  // All of these must outlive the registration.
  struct Context {
    GrpcPeers& peers;
    Identity& identity;
    Fence& fence;
    DiskStore& store;
    const MemoryBudget& memory;
    Standing& standing;
  };

  Registration(const Address& coordinator, cluster::WorkerHello hello, const Context& context);
  ~Registration();

 private:
  void Beat(Cancellation& stop);
  absl::Status Register(Cancellation& stop);
  absl::StatusOr<cluster::RegisterResponse> SendBlockList(Cancellation& stop);
  absl::Status SendHeartbeat(bool leaving, Cancellation& stop);
  absl::Status Heed(const cluster::HeartbeatResponse& response);

  const std::string coordinator_;
  const std::string coordinator_host_;
  const Context context_;
  cluster::WorkerHello hello_;
  std::shared_ptr<grpc::Channel> channel_;
  std::unique_ptr<cluster::Membership::Stub> stub_;
  uint64_t session_ = 0;
  uint64_t epoch_ = 0;  // Of the session.
  absl::Status last_outcome_;
  std::set<TextId> unknown_;  // The log has named these.
  std::optional<Periodic> heart_;
};

}  // namespace mpcmatch
