// Keeps a deposed coordinator from giving orders. Each order carries the epoch of its leader, and
// the worker obeys none from before the latest epoch that it has heard of.
//
// That is what keeps two leaders from deleting the last copy of a block between them. A leader
// deletes a copy only after the workers with the other copies have confirmed theirs. So if the old
// leader means to delete the copy on A, and the new one relies on it to delete that on B, then A
// has heard of the new epoch by then, and refuses.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include <absl/synchronization/mutex.h>

#include "common/base/cancellation.h"
#include "common/daemon/data_dir.h"

namespace mpcmatch {

// Thread-safe.
class Fence {
 public:
  // `directory` keeps the epoch across restarts, and must outlive the result.
  static absl::StatusOr<std::unique_ptr<Fence>> Open(const DataDir& directory);

  Fence(const DataDir& directory, uint64_t epoch) : directory_(directory), epoch_(epoch) {}

  uint64_t epoch() const;

  // Takes note of `epoch`, and gives what comes when a later one does. UNAVAILABLE if one has.
  absl::StatusOr<std::shared_ptr<Cancellation>> Admit(uint64_t epoch);

  // The same for an order that deletes: no later epoch is admitted until it has been carried out.
  absl::Status Obey(uint64_t epoch, const std::function<absl::Status()>& order);

 private:
  absl::Status Advance(uint64_t epoch) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const DataDir& directory_;
  mutable absl::Mutex mutex_;
  uint64_t epoch_ ABSL_GUARDED_BY(mutex_);
  std::shared_ptr<Cancellation> superseded_ ABSL_GUARDED_BY(mutex_) =
      std::make_shared<Cancellation>();
};

}  // namespace mpcmatch
