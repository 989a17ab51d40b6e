#pragma once

#include <span>
#include <vector>

#include "common/algorithms/core/subquery.h"
#include "common/mpc/task.h"

namespace mpcmatch {

// Two rounds. Gives the elements of the consecutive `pieces` to the machines that `want` them, from
// those that hold the pattern's blocks.
Task<std::vector<Element>> FetchElements(Machine& machine, const Subquery& query,
                                         std::span<const Piece> pieces, bool want);

}  // namespace mpcmatch
