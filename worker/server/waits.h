#pragma once

#include <list>

#include <absl/synchronization/mutex.h>

#include "common/base/clock.h"

namespace mpcmatch {

// Keeps track of calls that cannot be interrupted, so that one which never returns can be noticed.
// Thread-safe.
class Waits {
 public:
  // Lives as long as one such call.
  class Scope {
   public:
    explicit Scope(Waits& waits) : waits_(waits) {
      const absl::MutexLock lock(&waits_.mutex_);
      entry_ = waits_.starts_.insert(waits_.starts_.end(), SteadyNow());
    }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() {
      const absl::MutexLock lock(&waits_.mutex_);
      waits_.starts_.erase(entry_);
    }

   private:
    Waits& waits_;
    std::list<absl::Duration>::iterator entry_;
  };

  absl::Duration Longest() const {
    const absl::MutexLock lock(&mutex_);
    return starts_.empty() ? absl::ZeroDuration() : SteadyNow() - starts_.front();
  }

 private:
  mutable absl::Mutex mutex_;
  std::list<absl::Duration> starts_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
