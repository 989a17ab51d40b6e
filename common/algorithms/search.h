#pragma once

#include <deque>

#include "common/algorithms/core/match_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/task.h"

namespace mpcmatch {

// All patterns of a job, as a worker holds them: one subquery for each subplan.
using Query = std::deque<Subquery>;

// The program that every machine runs: the algorithm of each subquery in turn. Gives the matches of
// all of them.
Task<MatchCursorPtr> Search(Machine& machine, const Query& query);

}  // namespace mpcmatch
