#pragma once

#include "mpcctl/commands/commands.h"

namespace mpcmatch {

// Makes a token, and adds its hash to an access list. It needs no cluster.
absl::StatusOr<ExitStatus> RunToken(const Arguments& arguments);

}  // namespace mpcmatch
