#pragma once

#include "common/algorithms/core/matches.h"
#include "common/algorithms/core/query.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// The program that every machine runs: the algorithm of `query.plan`.
Task<Matches> Search(Machine& machine, const Query& query);

}  // namespace mpcmatch
