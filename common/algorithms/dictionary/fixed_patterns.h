#pragma once

#include "common/algorithms/core/match_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/task.h"

namespace mpcmatch {

// Finds those patterns of `query` that have neither `+` nor `*`, as `cover` finds one: each machine
// fetches as much of the following text as the longest can reach, and its cursor scans the block.
// Gives null at once if there is no such pattern.
//
// Rounds: 1. Received by each machine: the longest pattern's size.
// REQUIRES: query.plan.whole_pattern.
Task<MatchCursorPtr> FindFixedPatterns(Machine& machine, const Subquery& query);

}  // namespace mpcmatch
