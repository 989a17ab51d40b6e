#pragma once

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Finds a pattern with `*` that fits a block (Hajiaghayi et al., section 6.2). Each machine fills a
// table that says how its block changes the state of a chain, and the tables are composed by
// doubling. Records inside one block are left to the cursor.
//
// Rounds: 4 + log2 B, or 7 + 2 log2 B with `+`, where the longest record touches B blocks.
// Received by each machine: O(S). Exact.
// REQUIRES: query.plan.whole_pattern, and the pattern has a `*` and at most S elements.
Task<SpanCursorPtr> StarDp(Machine& machine, const Subquery& query);

}  // namespace mpcmatch
