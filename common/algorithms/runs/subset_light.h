#pragma once

#include <span>

#include "common/algorithms/runs/subset_instances.h"
#include "common/algorithms/runs/subset_votes.h"

namespace mpcmatch {

// One round. Sends the parts of each light instance to its solver, which votes for the starts that
// pass it.
Task<> SolveLightInstances(Machine& machine, const SubsetProblem& problem,
                           const SubsetWindows& windows, const InstanceParts& parts,
                           std::span<const LightRoute> routes, SubsetVotes& votes);

}  // namespace mpcmatch
