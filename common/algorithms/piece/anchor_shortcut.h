#pragma once

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Finds an easy piece of any length at about the cost of a scan: all machines scan for its most
// selective excerpt, the *anchor*, and the few starts that leaves are compared directly.
//
// Gives null, on every machine, if the full algorithm has to run: at once unless
// `query.plan.shortcuts` is set, or else when too many candidates remain.
//
// Rounds: 10 for one candidate, and at most a constant. Received by each machine: O(S). Exact.
// REQUIRES: !piece.has_plus.
Task<SpanCursorPtr> TryAnchorShortcut(Machine& machine, const Subquery& query, const Piece& piece);

}  // namespace mpcmatch
