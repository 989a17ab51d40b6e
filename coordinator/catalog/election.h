// Decides which of the coordinators that share a catalog leads. The database does the agreeing: it
// has one row that names the leader, with an *epoch* that rises whenever the lead is taken.
//
// The leader renews its lease twice a second by raising a counter in that row, and leads only until
// five seconds after it sent the last renewal that succeeded. A standby takes the lead, by a
// compare-and-swap, once it has seen the row stand still for longer than that. Each measures these
// times on its own steady clock, so their times of day need not agree.
//
// The lease keeps a deposed leader from answering with old knowledge. The safety of the data does
// not rest on it, but on the epoch, which the catalog and the workers check.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include <absl/synchronization/mutex.h>

#include "coordinator/catalog/database.h"
#include "coordinator/catalog/leader_lease.h"

namespace mpcmatch {

class Election {
 public:
  // The pause between two calls of Step.
  static constexpr absl::Duration kInterval = absl::Milliseconds(500);
  // For the database. It leaves time to renew the lease on a new connection.
  static constexpr absl::Duration kTimeout = absl::Seconds(2);

  // `name` tells operators which coordinator this is.
  Election(std::unique_ptr<Database> database, std::string name)
      : database_(std::move(database)), name_(std::move(name)) {}
  // Gives up the lead, so that a standby need not wait.
  ~Election();

  // Renews the lease, or takes the lead if it is free. In a database that is not shared it always
  // is, and the lease never expires. Only one thread may call this.
  absl::Status Step();

  // UNAVAILABLE, with the reason, unless this coordinator leads. Thread-safe.
  absl::StatusOr<std::shared_ptr<LeaderLease>> Lease() const;

 private:
  struct LeaderRow {
    uint64_t epoch = 0;
    uint64_t renewals = 0;
    std::string name;  // Empty if the leader has given up.

    friend bool operator==(const LeaderRow&, const LeaderRow&) = default;
  };

  absl::Status Renew(LeaderLease& lease);
  absl::Status Campaign();
  absl::Status TakeLead();
  void StandBy(const std::string& why);

  const std::unique_ptr<Database> database_;
  const std::string name_;
  bool prepared_ = false;
  LeaderRow seen_;
  absl::Duration seen_since_;
  uint64_t own_epoch_ = 0;  // The last in which this process led.

  mutable absl::Mutex mutex_;
  absl::StatusOr<std::shared_ptr<LeaderLease>> lease_ ABSL_GUARDED_BY(mutex_) =
      absl::UnavailableError("the coordinator is starting");
};

}  // namespace mpcmatch
