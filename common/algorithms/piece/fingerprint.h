#pragma once

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Finds a literal of any length by comparing hashes (Hajiaghayi et al., section 3). The piece may
// begin anywhere in the pattern.
//
// Rounds: 5, and one more for each further wave. Received by each machine: O(S). Work: linear.
// A job reports a false match with probability below 2^-40, and never misses one.
// REQUIRES: piece.is_literal().
Task<SpanCursorPtr> Fingerprint(Machine& machine, const Subquery& query, const Piece& piece);

}  // namespace mpcmatch
