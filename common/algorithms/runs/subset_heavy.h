#pragma once

#include <cstdint>
#include <span>

#include "common/algorithms/runs/subset_instances.h"
#include "common/algorithms/runs/subset_votes.h"

namespace mpcmatch {

// Runs all trials of the `heavy` instances on the distributed convolution. Whoever holds a member
// of the text votes for the start that would put the instance's first member on it.
//
// Five rounds for as many trials as fit the memory at once; none if there is no instance.
Task<> SolveHeavyInstances(Machine& machine, const SubsetProblem& problem,
                           const SubsetWindows& windows, const InstanceParts& parts,
                           std::span<const InstanceSize> heavy, SubsetVotes& votes);

}  // namespace mpcmatch
