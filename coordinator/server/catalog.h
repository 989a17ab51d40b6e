#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include <absl/synchronization/mutex.h>

#include "coordinator/server/database.h"
#include "coordinator/stored_text.h"

namespace mpcmatch {

struct WorkerRecord {
  WorkerId id = 0;
  uint64_t identity = 0;
  std::string address;
};

struct DatasetRecord {
  std::string name;
  int64_t created_unix_seconds = 0;
  std::shared_ptr<StoredText> text;
};

// What the coordinator must remember across a restart. Each change is atomic, and durable when its
// call returns. Thread-safe.
class Catalog {
 public:
  // Creates the file if it is absent. One of a later format is refused untouched.
  static absl::StatusOr<std::unique_ptr<Catalog>> Open(const std::string& path);

  Catalog(Database database, uint64_t cluster)
      : cluster_(cluster), database_(std::move(database)) {}

  // Drawn when the catalog was made. Workers keep it, so that no other catalog can disown their
  // blocks.
  uint64_t cluster() const { return cluster_; }

  absl::StatusOr<std::vector<WorkerRecord>> Workers();
  absl::Status PutWorker(const WorkerRecord& worker);

  absl::StatusOr<std::vector<DatasetRecord>> Datasets();
  // Takes the place of any dataset of the same name.
  absl::Status PutDataset(const DatasetRecord& dataset);
  absl::Status DeleteDataset(const std::string& name);
  // Does nothing if the text is no longer a dataset.
  absl::Status PutHoldings(const StoredText& text);

 private:
  absl::Status ReadHoldings(StoredText& text) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Status WriteHoldings(const StoredText& text) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const uint64_t cluster_;
  absl::Mutex mutex_;
  Database database_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
