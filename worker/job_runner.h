#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include <absl/synchronization/mutex.h>

#include "common/base/cancellation.h"
#include "common/base/memory_budget.h"
#include "common/base/thread_pool.h"
#include "common/mpc/exchange.h"
#include "mpcmatch/cluster/cluster.pb.h"
#include "worker/block_source.h"

namespace mpcmatch {

// A worker's end of a RunJob call. Both return false once the coordinator has hung up.
class CommandChannel {
 public:
  virtual ~CommandChannel() = default;
  virtual bool Read(cluster::JobCommand& command) = 0;
  virtual bool Write(cluster::JobReply reply) = 0;
};

// An exchange that can also ask for the placement, and remembers whom it failed to reach.
class PeerExchange : public Exchange {
 public:
  // Gives what JobRunner::PlacementPage does at `keeper`. Thread-safe.
  virtual absl::StatusOr<std::vector<HostId>> FetchPage(HostId keeper, uint32_t page) = 0;
  virtual std::vector<HostId> Unreachable() = 0;
};

// How a worker reaches its peers. Thread-safe.
class PeerNetwork {
 public:
  virtual ~PeerNetwork() = default;
  // The exchange gives up its waits at `cancellation`. Both arguments outlive it.
  virtual std::unique_ptr<PeerExchange> Join(const cluster::JobSetup& setup,
                                             Cancellation& cancellation) = 0;
};

// Runs a worker's part of every job. Thread-safe.
class JobRunner {
 public:
  struct Options {
    size_t threads = 1;
    uint64_t memory_limit = 0;
    std::string spool_folder;  // For large patterns; empty for the system's choice.
  };

  JobRunner(Options options, BlockSource& blocks, PeerNetwork& network);

  // Obeys one attempt's commands until it is over. An error goes to the coordinator as a reply.
  void Serve(CommandChannel& channel, Cancellation& cancellation);

  // Takes messages from a peer. Those of an attempt that is not running here are dropped, and give
  // ABORTED.
  absl::Status Deliver(uint64_t attempt_key, uint32_t round, std::vector<Message> messages);

  // Tells a peer a page of an attempt's placement. ABORTED as above.
  absl::StatusOr<std::vector<HostId>> PlacementPage(uint64_t attempt_key, uint32_t page);

  MemoryBudget& memory() { return memory_; }
  size_t running_jobs() const { return running_jobs_; }

 private:
  class Session;

  absl::StatusOr<Session*> Find(uint64_t attempt_key) ABSL_SHARED_LOCKS_REQUIRED(mutex_);

  const Options options_;
  BlockSource& blocks_;
  PeerNetwork& network_;
  ThreadPool pool_;
  MemoryBudget memory_;
  std::atomic<size_t> running_jobs_ = 0;

  // Held shared during a peer's call, so that its session is not destroyed under it.
  absl::Mutex mutex_;
  std::map<uint64_t, Session*> sessions_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
