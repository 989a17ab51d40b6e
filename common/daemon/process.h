// What belongs to a daemon's process as a whole.
#pragma once

#include <functional>

#include "common/base/cancellation.h"

namespace mpcmatch {

// Sets up logging, signals and limits. Call it before any thread starts.
void PrepareDaemonProcess();

// Returns OK at SIGTERM or SIGINT, or the reason of `failure` when that comes. Meanwhile it gives
// free memory back to the system. SIGHUP calls `reload`, or without one is like SIGTERM.
absl::Status AwaitShutdown(const Cancellation& failure,
                           const std::function<void()>& reload = nullptr);

}  // namespace mpcmatch
