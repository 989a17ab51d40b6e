#pragma once

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// The program that every machine runs: the algorithm of `query.plan`.
Task<SpanCursorPtr> Search(Machine& machine, const Subquery& query);

}  // namespace mpcmatch
