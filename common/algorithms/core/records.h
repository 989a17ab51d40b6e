// Keeps matches inside their records.
//
// An algorithm for patterns of one length can search the text as if it had no breaks, and leave it
// to WithinRecords to drop the matches that hold one.
#pragma once

#include <cstdint>

#include "common/algorithms/core/span_cursor.h"
#include "common/kernels/extent.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Two rounds. The first break at or after the end of this machine's block, or the text's size.
Task<uint64_t> FirstBreakAfterBlock(Machine& machine);

// Two rounds. From the start of the record in which this machine's block begins to that break.
Task<Extent> RecordsAroundBlock(Machine& machine);

// The `matches` that hold no break. `break_after` is the first break at or after the end of the
// block, or any position that no match passes if there is none before it.
// REQUIRES: the ends of `matches` never fall.
SpanCursorPtr WithinRecords(const Machine& machine, uint64_t break_after, SpanCursorPtr matches);

}  // namespace mpcmatch
