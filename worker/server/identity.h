#pragma once

#include <cstdint>
#include <memory>

#include <absl/synchronization/mutex.h>

#include "common/daemon/data_dir.h"

namespace mpcmatch {

// Which worker a data directory is, and of which cluster. Thread-safe.
class Identity {
 public:
  // Draws a new one if the directory has none. `directory` must outlive the result.
  static absl::StatusOr<std::unique_ptr<Identity>> Open(const DataDir& directory);

  Identity(const DataDir& directory, uint64_t worker, uint64_t cluster)
      : directory_(directory), worker_(worker), cluster_(cluster) {}

  uint64_t worker() const { return worker_; }
  // Zero until the worker first joins one.
  uint64_t cluster() const;

  // FAILED_PRECONDITION if it has joined another.
  absl::Status Join(uint64_t cluster);

 private:
  absl::Status Save(uint64_t cluster) const;

  const DataDir& directory_;
  const uint64_t worker_;
  mutable absl::Mutex mutex_;
  uint64_t cluster_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
