#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include <absl/synchronization/mutex.h>

#include "common/base/cancellation.h"
#include "common/base/status.h"
#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// Knows every job, and decides when each may run. Thread-safe.
//
// Jobs start in order of arrival as places come free. One whose client has stopped reading gives
// up its place, and is cancelled if a new job would otherwise be refused. Jobs whose memory grows
// with the text also take turns for their rounds.
class JobTable {
 public:
  struct Limits {
    uint32_t running = 1;
    uint32_t queued = 0;
  };

  // Gives the id of each new job. It must be thread-safe, and its ids must rise.
  using IdSource = std::function<absl::StatusOr<uint64_t>()>;
  // Limits a call to the jobs of the owner with this name, unless it is empty.
  using Owner = std::optional<std::string>;

  struct Totals {
    uint32_t running = 0;
    uint32_t queued = 0;
    std::map<v1::JobState, uint64_t> ended;
    uint64_t retries = 0;
    uint64_t matches = 0;
  };

  // A job's place in the table, from its arrival to its end.
  class Entry {
   public:
    Entry(JobTable& table, Cancellation& cancellation)
        : table_(table), cancellation_(cancellation) {}
    Entry(const Entry&) = delete;
    Entry& operator=(const Entry&) = delete;

    // Fails at once if the queue is full. If it succeeds, Close must follow.
    absl::Status Open(const std::string& owner, const std::string& dataset,
                      std::string_view pattern);
    absl::Status AwaitTurn(std::string_view algorithm, bool memory_heavy);
    // Lets the next job whose memory grows with the text start.
    void EndRounds();
    // Gives up the job's place until its next AwaitTurn: it has searched all the text so far.
    void EndTurn();
    void Update(uint32_t attempts, uint32_t rounds, uint64_t matches);
    void SetPlan(v1::Plan plan);
    void SetSummary(v1::Summary summary);
    // Says whether the job is waiting for its client to read.
    void SetDelivering(bool delivering);
    void Close(const absl::Status& outcome);

    uint64_t id() const { return id_; }

   private:
    friend class JobTable;

    bool Stalled(absl::Duration now) const;
    v1::Job Describe() const;

    JobTable& table_;
    Cancellation& cancellation_;
    uint64_t id_ = 0;
    absl::Duration arrival_;
    std::atomic<int64_t> delivering_since_ms_ = -1;
    // Guarded by the table's mutex.
    v1::Job job_;
    bool waiting_ = false;
    bool has_turn_ = false;
    bool memory_heavy_ = false;
  };

  // Without a source, the ids count from 1.
  explicit JobTable(Limits limits, IdSource next_id = nullptr)
      : limits_(limits), next_id_(std::move(next_id)) {}

  v1::ListJobsResponse List(const Owner& owner) const;
  absl::Status Cancel(uint64_t id, const Owner& owner);
  // The owner limits only `running` and `queued`.
  Totals totals(const Owner& owner = {}) const;

 private:
  // Cancels the job whose client has left it waiting the longest, if there is one.
  bool CancelStalest() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  bool MayStart(const Entry& entry) const ABSL_SHARED_LOCKS_REQUIRED(mutex_);

  const Limits limits_;
  const IdSource next_id_;
  mutable absl::Mutex mutex_;
  absl::CondVar changed_;
  std::map<uint64_t, Entry*> active_ ABSL_GUARDED_BY(mutex_);
  std::deque<v1::Job> ended_ ABSL_GUARDED_BY(mutex_);
  uint64_t last_id_ ABSL_GUARDED_BY(mutex_) = 0;
  Totals totals_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
