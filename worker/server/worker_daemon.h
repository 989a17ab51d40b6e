#pragma once

#include <cstdint>
#include <string>

#include "common/daemon/flags.h"

namespace mpcmatch {

struct WorkerFlags {
  DaemonFlags common;
  std::string coordinator;
  std::string advertise;
  uint32_t threads = 1;
  uint64_t memory_limit = 0;
};

// Serves until SIGTERM or SIGINT.
absl::Status RunWorker(const WorkerFlags& flags);

}  // namespace mpcmatch
