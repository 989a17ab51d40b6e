// Finds a piece of literals, `?` and sets that is longer than a block, by convolution across
// machines (Hajiaghayi et al., section 4). A hash cannot skip the byte under a `?`, but a sum can.
// Each start gets a *score* with one term for each element, and a Fourier transform adds up the
// scores of all starts at once.
//
// A literal adds 1 against its own byte and less against any other, and `?` adds 0. So `a?c` scores
// 2 at `abc` and less at `abd`: a start matches if its score is the number of literals.
#pragma once

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// The piece may have any length, and begin anywhere in the pattern.
//
// Rounds: 10, of which the convolution takes 6; more for sets and for further waves.
// Received by each machine: O(S). Work: O(n log(m + M)) for M machines.
// Exact: docs/algorithms/long-patterns.md bounds the rounding error.
// REQUIRES: !piece.has_plus.
Task<SpanCursorPtr> Fft(Machine& machine, const Subquery& query, const Piece& piece);

}  // namespace mpcmatch
