#pragma once

#include <string_view>
#include <vector>

#include "common/rpc/address.h"

namespace mpcmatch {

// Reads one HOST:PORT, or several with commas between them. One that is repeated counts once.
absl::StatusOr<std::vector<Address>> ParseCoordinatorList(std::string_view text);

}  // namespace mpcmatch
