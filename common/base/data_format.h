#pragma once

#include <cstdint>
#include <string_view>

#include "common/base/status.h"

namespace mpcmatch {

// All that one kind of daemon stores; docs/storage.md describes it.
struct DataFormat {
  std::string_view role;
  uint32_t version;
};
inline constexpr DataFormat kCoordinatorData{"coordinator", 2};
inline constexpr DataFormat kWorkerData{"worker", 2};

// Refuses what a later release wrote.
inline absl::Status CheckFormatVersion(std::string_view what, uint64_t version, DataFormat format) {
  if (version <= format.version) return absl::OkStatus();
  return absl::FailedPreconditionError(
      Cat(what, " has format version ", version, ", but this release reads up to version ",
          format.version, "; run the newer release that wrote it"));
}

}  // namespace mpcmatch
