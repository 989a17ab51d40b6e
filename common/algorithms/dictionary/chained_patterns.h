#pragma once

#include "common/algorithms/core/match_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/task.h"

namespace mpcmatch {

// Finds those patterns of `query` that have `+` or `*`. Gives null at once if there is none.
//
// The pieces of all of them make one PieceSet. The rounds give each machine the end of every chain
// that could leave its block. Its cursor then follows the chains as they are asked for. An index of
// the pieces' keys, made in one pass, spares it all records that lack one of a pattern's pieces.
//
// Rounds: one more than `star-dp`. Received by each machine: O(the elements of these patterns).
// REQUIRES: query.plan.whole_pattern.
Task<MatchCursorPtr> FindChainedPatterns(Machine& machine, const Subquery& query);

}  // namespace mpcmatch
