#pragma once

#include <span>
#include <string>

#include "common/base/file.h"

namespace mpcmatch {

// Opens the file of --stats-json, emptied; "-" is standard output. One of the `inputs` is refused.
absl::StatusOr<File> OpenStatsFile(const std::string& path, std::span<const std::string> inputs);

}  // namespace mpcmatch
