#include "coordinator/catalog/election.h"

#include <algorithm>
#include <utility>

#include <absl/time/clock.h>

#include "common/base/log.h"
#include "coordinator/catalog/schema.h"

namespace mpcmatch {
namespace {

// Long enough to ride out a restart of PostgreSQL, and short enough for a standby to lead, with
// its workers, within ten seconds.
constexpr absl::Duration kLeaseTime = absl::Seconds(5);
// For clocks that run at slightly different speeds.
constexpr absl::Duration kLeaseMargin = absl::Milliseconds(500);

}  // namespace

Election::~Election() {
  const auto lease = Lease();
  if (!lease.ok()) return;
  (*lease)->End("it is shutting down");
  if (!database_->shared()) return;
  database_->Run("UPDATE leader SET name = '' WHERE epoch = ?", {own_epoch_}).IgnoreError();
}

absl::StatusOr<std::shared_ptr<LeaderLease>> Election::Lease() const {
  const absl::ReaderMutexLock lock(&mutex_);
  if (lease_.ok()) MPC_RETURN_IF_ERROR((*lease_)->Check());
  return lease_;
}

absl::Status Election::Step() {
  if (const auto lease = Lease(); lease.ok()) return Renew(**lease);
  absl::Status status = Campaign();
  if (!status.ok()) StandBy(Cat("the coordinator cannot use its catalog: ", status.message()));
  return status;
}

absl::Status Election::Renew(LeaderLease& lease) {
  const absl::Duration sent = SteadyNow();
  MPC_ASSIGN_OR_RETURN(
      const uint64_t epoch,
      database_->ReadInteger(
          "UPDATE leader SET renewals = renewals + 1 WHERE epoch = ? RETURNING epoch",
          {lease.epoch()}));
  if (epoch == lease.epoch()) {
    lease.Extend(sent + kLeaseTime);
  } else {
    lease.End("another has taken over");
  }
  return absl::OkStatus();
}

absl::Status Election::Campaign() {
  if (!prepared_) MPC_RETURN_IF_ERROR(PrepareCatalog(*database_));
  prepared_ = true;
  LeaderRow row;
  MPC_RETURN_IF_ERROR(database_->Run(
      "SELECT epoch, renewals, name FROM leader", {}, [&row](const Database::Row& read) {
        row = {read.Integer(0), read.Integer(1), std::string(read.Bytes(2))};
      }));
  if (std::exchange(seen_, row) != row) seen_since_ = SteadyNow();
  if (!database_->shared() || row.name.empty() || row.epoch == own_epoch_ ||
      SteadyNow() - seen_since_ > kLeaseTime + kLeaseMargin) {
    return TakeLead();
  }
  StandBy(Cat("the coordinator is a standby, and the one at ", row.name, " leads"));
  return absl::OkStatus();
}

absl::Status Election::TakeLead() {
  // The workers remember the highest epoch. The time of day takes a catalog that was restored from
  // a backup past the epochs that it has forgotten.
  const uint64_t epoch =
      std::max<int64_t>(static_cast<int64_t>(seen_.epoch) + 1, absl::ToUnixMillis(absl::Now()));
  const absl::Duration sent = SteadyNow();
  const absl::StatusOr<uint64_t> taken = database_->ReadInteger(
      "UPDATE leader SET epoch = ?, name = ? WHERE epoch = ? AND renewals = ? RETURNING epoch",
      {epoch, name_, seen_.epoch, seen_.renewals});
  // A lone coordinator has no rival, and can serve searches even if its disk is full.
  if (database_->shared() && taken.value_or(0) == 0) return taken.status();
  own_epoch_ = epoch;
  const absl::MutexLock lock(&mutex_);
  lease_ = std::make_shared<LeaderLease>(
      epoch, database_->shared() ? sent + kLeaseTime : absl::InfiniteDuration());
  return absl::OkStatus();
}

void Election::StandBy(const std::string& why) {
  const absl::MutexLock lock(&mutex_);
  const absl::Status status = absl::UnavailableError(why);
  if (database_->shared() && lease_.status() != status) LogInfo(why);
  lease_ = status;
}

}  // namespace mpcmatch
