#pragma once

#include "common/algorithms/core/extents.h"
#include "common/algorithms/core/span_cursor.h"
#include "common/kernels/position_set.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// The starts in one machine's block at which a piece without `+` has been found, breaks or not.
struct BlockStarts {
  BlockStarts(const Machine& machine, const Piece& piece);

  // Counts `found` in the worker's memory, or ends the job. Await it after adding starts.
  Task<> Account(Machine& machine);

  Extent possible;    // Where in the block the piece has room to start.
  PositionSet found;  // Counted from possible.begin.
  MemoryBudget::Reservation memory;
  uint64_t accounted = 0;  // The bytes of `memory`.
};

// Two rounds. The matches at `starts` that stay within a record.
Task<SpanCursorPtr> MatchesAt(Machine& machine, const Piece& piece, BlockStarts starts);

}  // namespace mpcmatch
