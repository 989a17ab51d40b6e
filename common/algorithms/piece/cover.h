#pragma once

#include <span>

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Finds a piece that every machine holds by letting blocks overlap (Hajiaghayi et al., section 3).
//
// Gives every start inside a record with its earliest end, which moves on to the end of its run if
// `piece.open_end`. The rounds touch only the edges of a block; the cursor does the scanning.
//
// Rounds: 1, or 3 with `+`. Received by each machine: O(m) for m elements, and with `+` a few
// bytes from every machine at machine 0. That is O(S) if the piece fits a block; the answer is
// right for every S.
// REQUIRES: `elements` are those of `piece`. They are copied.
Task<SpanCursorPtr> Cover(Machine& machine, const Subquery& query, const Piece& piece,
                          std::span<const Element> elements);

// The most that Cover reserves on each machine.
uint64_t CoverMemory(const Piece& piece, std::span<const Element> elements);

}  // namespace mpcmatch
