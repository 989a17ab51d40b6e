// Turns matches among runs into matches among bytes.
#pragma once

#include <cstdint>

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/runs/run_length.h"
#include "common/kernels/position_set.h"

namespace mpcmatch {

// All of a piece that decides where in its first and last runs a match starts and ends.
struct RunsShape {
  // Where a match ends if its last run is `last` and not also its first.
  uint64_t EndIn(const LetterRun& last) const {
    return open_end ? last.end : std::min(last.end, last.begin + piece.last.size);
  }

  RunSummary piece;
  bool open_end = false;
};

// Where a piece matches, as one machine sees it.
struct MatchedRuns {
  PositionSet firsts;    // The runs in the text's `touched` at which it begins.
  PositionSet far_ends;  // The end for each of those whose last run is not in `touched`.
  MemoryBudget::Reservation memory;
};

// Counting takes time in proportion to the runs, however many starts each of them holds.
SpanCursorPtr MatchesOfRuns(const Machine& machine, RunEncoding text, const RunsShape& shape,
                            MatchedRuns matched);

}  // namespace mpcmatch
