// Keeps a deposed coordinator from giving orders. Each order carries the epoch of its leader, and
// the worker obeys none from before the latest epoch that it has heard of.
//
// That is what keeps two leaders from deleting the last copy of a block between them. A leader
// deletes a copy only after the workers with the other copies have confirmed theirs. So if the old
// leader means to delete the copy on A, and the new one relies on it to delete that on B, then A
// has the new epoch on its disk by then, and refuses.
//
// The same can happen within one epoch. A deletion that the leader has given up on may still be in
// the network, and arrive after the leader has come to rely on that copy again. So the orders of
// repair are numbered, and one that a later one has overtaken is refused. The numbers need not
// outlast the process, since no connection does.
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
  struct Order {
    uint64_t epoch = 0;
    uint64_t number = 0;  // Zero unless it is one of repair.
  };

  // `directory` keeps the epoch across restarts, and must outlive the result.
  static absl::StatusOr<std::unique_ptr<Fence>> Open(const DataDir& directory);

  Fence(const DataDir& directory, uint64_t epoch)
      : directory_(directory), epoch_(epoch), saved_epoch_(epoch) {}

  uint64_t epoch() const;

  // Takes note of `order`, and gives what comes when a later epoch does. UNAVAILABLE if it is
  // stale.
  absl::StatusOr<std::shared_ptr<Cancellation>> Admit(Order order);

  // The same for an order that deletes: no other is admitted until it has been carried out.
  absl::Status Obey(Order order, const std::function<absl::Status()>& carry_out);

 private:
  absl::Status Advance(Order order) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const DataDir& directory_;
  mutable absl::Mutex mutex_;
  uint64_t epoch_ ABSL_GUARDED_BY(mutex_);
  uint64_t saved_epoch_ ABSL_GUARDED_BY(mutex_);
  uint64_t last_number_ ABSL_GUARDED_BY(mutex_) = 0;
  std::shared_ptr<Cancellation> superseded_ ABSL_GUARDED_BY(mutex_) =
      std::make_shared<Cancellation>();
};

}  // namespace mpcmatch
