#pragma once

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Finds a piece of literals and `+`, of any length, by run-length encoding, greater-than matching
// and subset matching (Hajiaghayi et al., section 5).
//
// Gives every start inside a record with its earliest end, which moves on to the end of its run if
// `piece.open_end`. The piece may begin anywhere in the pattern, and need not hold a `+`.
//
// REQUIRES: !piece.has_any && !piece.has_set.
Task<SpanCursorPtr> Runs(Machine& machine, const Subquery& query, const Piece& piece);

}  // namespace mpcmatch
