// The planner's part for patterns with `*`.
#pragma once

#include "common/algorithms/core/plan.h"
#include "common/base/status.h"
#include "common/mpc/machine.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Whether all pieces are literals and none is a prefix of another. A piece that appears twice is a
// prefix of itself. Takes O(size * log(pieces)) time.
bool ArePiecesPrefixFree(const Pattern& pattern);

// The plan of `auto`. REQUIRES: pattern.outline.has_star().
Plan ChooseStarPlan(const Pattern& pattern, const Layout& layout);

// The plan of a forced algorithm, or an INVALID_ARGUMENT error that says why it cannot take the
// pattern. REQUIRES: `algorithm` is one of the three for `*`.
absl::StatusOr<Plan> ForceStarPlan(const Pattern& pattern, const Layout& layout,
                                   Algorithm algorithm);

}  // namespace mpcmatch
