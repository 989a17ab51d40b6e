#pragma once

#include <span>

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Finds a piece that fits a block by letting blocks overlap (Hajiaghayi et al., section 3). Every
// machine holds the piece, fetches as much of the following text as a match can reach, and scans
// its own block. For `abc` and the blocks `xxa`, `bcx`, the first machine scans `xxabc`.
//
// Gives every start inside a record with its earliest end, which moves on to the end of its run if
// `piece.open_end`. The rounds touch only the edges of a block; the cursor does the scanning.
//
// Rounds: 1, or 3 with `+`. Received by each machine: O(m) for m elements, and with `+` a few
// bytes from every machine at machine 0. That is O(S) if the piece fits a block; the answer is
// right for every S.
// If the machines hold the pattern as blocks, two rounds before those bring each the piece.
Task<SpanCursorPtr> Cover(Machine& machine, const Subquery& query, const Piece& piece);

// The most that Cover reserves on each machine.
uint64_t CoverMemory(const Piece& piece, std::span<const Element> elements);

}  // namespace mpcmatch
