// Solves the instances of subset matching that are too large for one machine (subset_match.h).
//
// A convolution across machines costs far more than all light instances do, so it comes last. A
// heavy instance first votes for all its candidates, and is convolved only in the windows where a
// start then has every vote.
#pragma once

#include <cstdint>
#include <span>

#include "common/algorithms/runs/subset_instances.h"
#include "common/algorithms/runs/subset_votes.h"

namespace mpcmatch {

// The candidates of an instance are the starts that put its first member on a member of the text.
// Whoever holds that member votes for the start, as if it had passed.
void VoteForHeavyCandidates(const SubsetWindows& windows, const InstanceParts& parts,
                            std::span<const InstanceSize> heavy, SubsetVotes& votes);

// After the votes have been counted, vetoes the starts that fail one of the `heavy` instances, by
// the distributed convolution. It skips the windows in which no start leads.
//
// No rounds if there is no instance. Otherwise four, and then eight for as many trials as fit the
// memory at once, or ten if one of them reduces the length.
Task<> SolveHeavyInstances(Machine& machine, const SubsetProblem& problem,
                           const SubsetWindows& windows, const InstanceParts& parts,
                           std::span<const InstanceSize> heavy, SubsetVotes& votes);

}  // namespace mpcmatch
