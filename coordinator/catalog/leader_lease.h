#pragma once

#include <atomic>
#include <cstdint>
#include <string_view>

#include "common/base/cancellation.h"
#include "common/base/clock.h"
#include "common/base/status.h"

namespace mpcmatch {

// A coordinator's right to lead, for one epoch. Once it has ended it stays so. Thread-safe.
class LeaderLease {
 public:
  // Times are by SteadyNow.
  LeaderLease(uint64_t epoch, absl::Duration expiry) : epoch_(epoch) { Extend(expiry); }

  uint64_t epoch() const { return epoch_; }

  // Numbers the orders of repair in this epoch, from 1.
  uint64_t NextOrderNumber() { return ++orders_; }

  void Extend(absl::Duration expiry) { expiry_nanos_ = absl::ToInt64Nanoseconds(expiry); }

  void End(std::string_view why) {
    ended_.Cancel(absl::UnavailableError(Cat("the coordinator has stopped leading: ", why)));
  }

  // UNAVAILABLE if it has ended. It looks at the clock, so it is right even in a process that has
  // only just woken.
  absl::Status Check() {
    if (absl::ToInt64Nanoseconds(SteadyNow()) >= expiry_nanos_) {
      End("it could not renew its lease in the catalog");
    }
    return ended_.status();
  }

  // Comes when it ends.
  Cancellation& ended() { return ended_; }

 private:
  const uint64_t epoch_;
  std::atomic<int64_t> expiry_nanos_;
  std::atomic<uint64_t> orders_ = 0;
  Cancellation ended_;
};

}  // namespace mpcmatch
