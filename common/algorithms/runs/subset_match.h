// Subset matching: the starts at which each set of the pattern lies within the set of the text that
// it meets (Hajiaghayi et al., section 5.2).
//
// The text is cut into overlapping *windows* of a few times the pattern's length. The members of
// one symbol in one window and in the pattern are an *instance* of sparse wildcard matching, and a
// start matches if it passes all instances of its window. A *light* instance is solved by one
// machine; a *heavy* one, too large for that, by many together. A light one takes the cheapest of
// comparing pairs, a dense convolution and length reduction, and a heavy one the cheaper of the
// last two. So the work is near-linear in positions and members, however many symbols there are.
//
// Rounds: 4, and for each wave 9, or up to 25 if it has a heavy instance.
// docs/algorithms/long-patterns.md gives the load.
// No match is missed; a job reports a false one with probability below 2^-40.
#pragma once

#include "common/algorithms/core/subquery.h"
#include "common/algorithms/runs/spread.h"
#include "common/algorithms/runs/subset_problem.h"
#include "common/kernels/position_set.h"

namespace mpcmatch {

// The matching starts that lie in `wanted`, which each machine chooses for itself. Of `query` it
// uses the seed, the memory limits and plan.shortcuts.
// REQUIRES: pattern.size > 0.
Task<PositionSet> SubsetMatch(Machine& machine, const Subquery& query,
                              const Spread<SetMember>& text, const Spread<SetMember>& pattern,
                              Extent wanted);

}  // namespace mpcmatch
