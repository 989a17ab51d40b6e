#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "common/base/memory_budget.h"
#include "common/base/periodic.h"
#include "common/daemon/data_dir.h"
#include "common/rpc/dialer.h"
#include "mpcmatch/cluster/cluster.grpc.pb.h"
#include "worker/server/disk_store.h"

namespace mpcmatch {

// Reads the `identity` and `cluster` of `hello` from the data directory, or draws a new identity.
absl::Status LoadIdentity(const DataDir& directory, cluster::WorkerHello& hello);

// Keeps a worker in its cluster: registers whenever the coordinator does not know it, sends the
// heartbeats, and says goodbye when it is destroyed.
class Registration {
 public:
  // All of these must outlive the registration.
  struct Context {
    const Dialer& dialer;
    const DataDir& directory;
    DiskStore& store;
    const MemoryBudget& memory;
    Cancellation& refusal;               // Comes if the coordinator will never take this worker.
    std::atomic<size_t>& unknown_texts;  // The number that it holds and the catalog does not know.
  };

  Registration(std::string coordinator, cluster::WorkerHello hello, const Context& context);
  ~Registration();

 private:
  void Beat(Cancellation& stop);
  absl::Status Register(Cancellation& stop);
  absl::Status SendHeartbeat(bool leaving, Cancellation& stop);

  const std::string coordinator_;
  const Context context_;
  cluster::WorkerHello hello_;
  std::unique_ptr<cluster::Membership::Stub> stub_;
  uint64_t session_ = 0;
  bool ever_joined_ = false;
  absl::Status last_outcome_;
  std::set<TextId> unknown_;  // The log has named these.
  std::optional<Periodic> heart_;
};

}  // namespace mpcmatch
