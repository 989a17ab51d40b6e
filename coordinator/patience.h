#pragma once

#include "common/base/cancellation.h"
#include "common/base/clock.h"

namespace mpcmatch {

// Paces the tries of something that fails for want of a worker, and says when to give up.
class Patience {
 public:
  // Call it after each failure. Waits a little, and returns false if there is no use in going on.
  bool ShouldRetry(const Cancellation& cancellation) {
    if (failures_++ == 0) {
      deadline_ = SteadyNow() + kPatience;
      return !cancellation.cancelled();
    }
    if (SteadyNow() > deadline_ && failures_ > kLeastTries) return false;
    return cancellation.Sleep(absl::Milliseconds(250));
  }

  // Starts afresh, because the next failure will be a different one.
  void Renew() { failures_ = 0; }

 private:
  // Long enough for a dead worker to be declared down, or a restarted one to register, and short
  // enough that a job which has lost its last replica fails within 15 s of the fault.
  static constexpr absl::Duration kPatience = absl::Seconds(6);
  static constexpr int kLeastTries = 3;

  int failures_ = 0;
  absl::Duration deadline_;
};

}  // namespace mpcmatch
