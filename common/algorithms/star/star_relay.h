#pragma once

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Finds any pattern with `*` by taking the earliest end of each piece in turn (Hajiaghayi et al.,
// section 6.1), for all starts at once.
//
// Unless every machine holds the pattern, the plan cuts it into stages: a long piece, which another
// algorithm locates, or up to a block's worth of shorter pieces, through which chains are handed
// from machine to machine.
//
// Rounds: O(min(its pieces, machines)) for each stage.
// Memory: that of one stage at a time.
// REQUIRES: the pattern has a `*`.
Task<SpanCursorPtr> StarRelay(Machine& machine, const Subquery& query);

}  // namespace mpcmatch
