#pragma once

#include <vector>

#include <absl/synchronization/mutex.h>

#include "common/base/file.h"

namespace mpcmatch {

// Closes files many at a time. Descriptors are given out in a row, so that takes few system calls,
// where a search of small files would otherwise spend a third of its calls on it. Thread-safe.
class FileCloser {
 public:
  FileCloser();
  ~FileCloser();

  // The file is closed soon, and at the latest by the destructor. REQUIRES: it was only read.
  void Add(File file);

 private:
  const size_t batch_size_;
  absl::Mutex mutex_;
  std::vector<int> descriptors_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
