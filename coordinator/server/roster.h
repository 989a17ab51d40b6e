#pragma once

#include <map>
#include <memory>
#include <vector>

#include <absl/synchronization/mutex.h>

#include "common/base/periodic.h"
#include "coordinator/catalog/catalog.h"
#include "coordinator/server/remote_worker.h"

namespace mpcmatch {

// Every worker that has ever joined, and whether it is up. Thread-safe.
class Roster {
 public:
  struct Entry {
    bool up() const { return link != nullptr; }

    WorkerRecord record;
    uint32_t threads = 0;
    uint64_t memory_limit = 0;
    uint64_t memory_used = 0;
    absl::Duration last_heard;           // By SteadyNow; at first, the coordinator's start.
    std::shared_ptr<RemoteWorker> link;  // Null while the worker is down.
    uint64_t session = 0;
  };

  Roster(Catalog& catalog, const Dialer& dialer, const std::vector<WorkerRecord>& known);

  // Starts a new session for a worker, which is down until its first heartbeat.
  // REQUIRES: `hello` has been checked.
  absl::StatusOr<Entry> Register(const cluster::WorkerHello& hello);

  // Says whose heartbeat it is, or NOT_FOUND if the session is not current.
  absl::StatusOr<WorkerId> Hear(const cluster::HeartbeatRequest& heartbeat);

  // By id.
  std::vector<Entry> Entries() const;

 private:
  static void TakeDown(Entry& entry, std::string_view why);
  void TakeDownTheSilent();

  Catalog& catalog_;
  const Dialer& dialer_;
  absl::Mutex register_mutex_;  // Held while the catalog syncs, which heartbeats need not wait for.
  mutable absl::Mutex mutex_ ABSL_ACQUIRED_AFTER(register_mutex_);
  std::map<WorkerId, Entry> entries_ ABSL_GUARDED_BY(mutex_);
  std::map<uint64_t, WorkerId> sessions_ ABSL_GUARDED_BY(mutex_);
  absl::Duration watching_since_;  // Without a gap. These two are the watch's alone.
  absl::Duration last_watched_;
  Periodic watch_;
};

}  // namespace mpcmatch
