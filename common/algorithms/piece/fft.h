#pragma once

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Finds a piece of literals, `?` and sets, of any length, by convolution across machines
// (Hajiaghayi et al., section 4). The piece may begin anywhere in the pattern.
//
// Rounds: 6, of which the convolution takes 4; more for sets and for further waves.
// Received by each machine: O(S). Work: O(n log(m + M)) for M machines.
// Exact: docs/algorithms.md bounds the rounding error.
// REQUIRES: !piece.has_plus.
Task<SpanCursorPtr> Fft(Machine& machine, const Subquery& query, const Piece& piece);

}  // namespace mpcmatch
