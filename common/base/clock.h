#pragma once

#include <chrono>

#include <absl/time/time.h>

namespace mpcmatch {

// The time since some fixed moment. Unlike the time of day it never jumps.
inline absl::Duration SteadyNow() {
  return absl::FromChrono(std::chrono::steady_clock::now().time_since_epoch());
}

}  // namespace mpcmatch
