// Finds a piece of literals and `+`, of any length (Hajiaghayi et al., section 5). With a `+` the
// elements have no fixed offsets in the text, but their *runs* of one letter do: the k-th run of
// the piece meets the k-th run of a match.
//
// The text `xaaabbc` is the runs x1 a3 b2 c1, and `aa+bbc` asks for "a, at least 2", "b, exactly 2"
// and "c, at least 1" in a row. So the search is run-length encoding (run_length.h), then matching
// lengths against bounds (greater_than.h), which is a case of subset matching (subset_match.h).
#pragma once

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Gives every start inside a record with its earliest end, which moves on to the end of its run if
// `piece.open_end`. The piece may begin anywhere in the pattern, and need not hold a `+`.
//
// REQUIRES: !piece.has_any && !piece.has_set.
Task<SpanCursorPtr> Runs(Machine& machine, const Subquery& query, const Piece& piece);

}  // namespace mpcmatch
