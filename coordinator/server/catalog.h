#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <absl/synchronization/mutex.h>
#include <absl/time/time.h>

#include "coordinator/dataset.h"
#include "coordinator/server/database.h"

namespace mpcmatch {

struct WorkerRecord {
  WorkerId id = 0;
  uint64_t identity = 0;
  std::string address;
};

// What the coordinator must remember across a restart. Each change is atomic, and durable when its
// call returns. Thread-safe.
class Catalog {
 public:
  // Creates the file if it is absent. An earlier format is migrated, and a later one refused
  // untouched.
  static absl::StatusOr<std::unique_ptr<Catalog>> Open(const std::string& path);

  Catalog(Database database, uint64_t cluster)
      : cluster_(cluster), database_(std::move(database)) {}

  // Drawn when the catalog was made. Workers keep it, so that no other catalog can disown their
  // blocks.
  uint64_t cluster() const { return cluster_; }

  absl::StatusOr<std::vector<WorkerRecord>> Workers();
  absl::Status PutWorker(const WorkerRecord& worker);

  absl::StatusOr<std::vector<Dataset>> Datasets();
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
  absl::StatusOr<std::vector<TextId>> Tombstones();
  absl::Status PutTombstone(TextId text);
  // Removes those from before `time`, and says which they were.
  absl::StatusOr<std::vector<TextId>> RemoveTombstones(absl::Time time);

 private:
  absl::StatusOr<std::vector<TextId>> ReadTexts(const std::string& sql,
                                                const std::vector<Database::Value>& values);
  absl::Status ReadSegments(Dataset& dataset) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Status WriteSegment(const std::string& name, uint64_t position,
                            const StoredSegment& segment) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Status ReadHoldings(StoredText& text) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Status WriteHoldings(const StoredText& text) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const uint64_t cluster_;
  absl::Mutex mutex_;
  Database database_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
