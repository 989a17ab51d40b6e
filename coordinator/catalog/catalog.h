#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <absl/synchronization/mutex.h>
#include <absl/time/time.h>

#include "coordinator/catalog/database.h"
#include "coordinator/catalog/leader_lease.h"
#include "coordinator/dataset.h"

namespace mpcmatch {

struct WorkerRecord {
  WorkerId id = 0;
  uint64_t identity = 0;
  std::string address;
};

// Whether a change of the catalog that failed with `error` may have been committed all the same.
bool MayHaveCommitted(const absl::Status& error);

// What a cluster must remember, as the leader of one epoch reads and changes it. Each change is
// atomic, and durable when its call returns. It is refused if another leader has taken over, even
// if this one has yet to notice. Thread-safe.
class Catalog {
 public:
  struct Contents {
    // Drawn when the catalog was made. Workers keep it, so that no other catalog can disown their
    // blocks.
    uint64_t cluster = 0;
    std::vector<WorkerRecord> workers;
    std::vector<Dataset> datasets;
    std::vector<TextId> tombstones;
  };

  Catalog(std::unique_ptr<Database> database, std::shared_ptr<LeaderLease> lease)
      : lease_(std::move(lease)), shared_(database->shared()), database_(std::move(database)) {
    // Else a dead connection would hold up the end of this term, and so the next one.
    database_->GiveUpAt(lease_->ended());
  }

  LeaderLease& lease() const { return *lease_; }

  // Call it first, and once.
  absl::StatusOr<Contents> Read();

  // Gives an id that no leader has given or will. Only now and then does it have to reserve more.
  absl::StatusOr<uint64_t> NextJobId();

  absl::Status PutWorker(const WorkerRecord& worker);

  // Takes the place of any dataset of the same name.
  absl::Status PutDataset(const Dataset& dataset);
  absl::Status DeleteDataset(const std::string& name);
  // Deletes the neighbours `old` from a dataset. Unless `added` is null, it takes their place, or
  // if there are none comes last.
  absl::Status ReplaceSegments(const std::string& name, std::span<const TextId> old,
                               const StoredSegment* added);
  // Does nothing if the text is no longer a segment of a dataset.
  absl::Status PutHoldings(const StoredText& text);

  // A text loses its tombstone when it becomes a segment, and gets one when it ceases to be that.
  absl::Status PutTombstone(TextId text);
  // Removes those from before `time`, and says which they were.
  absl::StatusOr<std::vector<TextId>> RemoveTombstones(absl::Time time);

 private:
  // Runs `changes` as a transaction, in this epoch or not at all.
  absl::Status Change(const std::function<absl::Status(Database&)>& changes);
  absl::Status ReserveJobIds() ABSL_EXCLUSIVE_LOCKS_REQUIRED(job_mutex_);

  const std::shared_ptr<LeaderLease> lease_;
  const bool shared_;
  // Apart from the database's, so that a job need not wait for another's change to be synced.
  absl::Mutex job_mutex_;
  uint64_t last_job_ ABSL_GUARDED_BY(job_mutex_) = 0;
  uint64_t last_reserved_job_ ABSL_GUARDED_BY(job_mutex_) = 0;
  absl::Mutex mutex_ ABSL_ACQUIRED_AFTER(job_mutex_);
  const std::unique_ptr<Database> database_ ABSL_PT_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
