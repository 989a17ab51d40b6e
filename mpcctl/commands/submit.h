#pragma once

#include "mpcctl/commands/commands.h"

namespace mpcmatch {

// Runs one search, on a cluster or embedded, and prints its results.
absl::StatusOr<ExitStatus> RunSubmit(const Arguments& arguments);

}  // namespace mpcmatch
