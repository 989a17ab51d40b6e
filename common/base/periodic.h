#pragma once

#include <functional>
#include <thread>
#include <utility>

#include "common/base/cancellation.h"

namespace mpcmatch {

// Calls `chore` on a thread of its own, at once and then after each `pause`, until destroyed.
// Declare it as the last member of its owner. A long chore should heed the Cancellation.
class Periodic {
 public:
  Periodic(absl::Duration pause, std::function<void(Cancellation&)> chore)
      : thread_([this, pause, chore = std::move(chore)] {
          do {
            chore(stop_);
          } while (stop_.Sleep(pause));
        }) {}

  ~Periodic() {
    stop_.Cancel(absl::CancelledError("shutting down"));
    thread_.join();
  }

 private:
  Cancellation stop_;
  std::thread thread_;
};

}  // namespace mpcmatch
