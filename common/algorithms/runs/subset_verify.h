#pragma once

#include <cstdint>

#include "common/algorithms/runs/subset_plan.h"

namespace mpcmatch {

// Checking a start moves each member of the pattern once. This many still cost less than the
// convolutions of a single window.
inline constexpr uint64_t kMostVerifiedStarts = 16;

// Compares `rest` of the pattern with the text at each of a few starts, and returns those of this
// machine's `kept` that match.
//
// Four rounds, and three for each start and each part of `rest` that fits the memory.
// REQUIRES: all machines together keep at most kMostVerifiedStarts.
Task<PositionSet> VerifySubsetStarts(Machine& machine, const SubsetProblem& problem, Extent rest,
                                     const PositionSet& kept);

}  // namespace mpcmatch
