#pragma once

#include <cstdint>
#include <string>

#include "common/daemon/flags.h"

namespace mpcmatch {

struct CoordinatorFlags {
  DaemonFlags common = {.listen = "127.0.0.1:7070"};
  std::string access_file;
  std::string catalog_url;  // Empty for SQLite.
  std::string copy_url;
  uint32_t max_jobs = 32;
  uint32_t max_queue = 128;
  uint32_t repair_after_seconds = 30;
  std::string http_hosts;
};

// Serves until SIGTERM or SIGINT, or else only copies the catalog.
absl::Status RunCoordinator(const CoordinatorFlags& flags);

}  // namespace mpcmatch
