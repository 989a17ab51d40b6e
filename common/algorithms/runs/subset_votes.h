// Finds the starts that pass all instances of their window, and keeps them in even shares.
#pragma once

#include <cstdint>

#include "common/algorithms/runs/subset_instances.h"

namespace mpcmatch {

// Those of `starts` whose result this machine keeps.
Extent KeptStarts(const Machine& machine, uint64_t starts);

// Two rounds. The `wanted` part of the union of what the machines have `kept`.
Task<PositionSet> FetchKeptStarts(Machine& machine, uint64_t starts, const PositionSet& kept,
                                  Extent wanted);

// A vote weighs as much as its instance has members in the slice, so a start that passes every
// instance is one whose votes weigh as much as the slice.
class SubsetVotes {
 public:
  SubsetVotes(Machine& machine, const SubsetPlan& plan, uint64_t seed)
      : machine_(machine), plan_(plan), seed_(seed) {}

  // `passed` counts from the window's first start. Machines may each cast a part of an instance.
  void Cast(InstanceId id, uint32_t weight, const PositionSet& passed);

  // Two rounds. Those of this machine's KeptStarts that won. One outside `allowed` fails the job.
  Task<PositionSet> Tally(Extent allowed);

 private:
  struct Vote {
    PositionWord word;
    uint32_t symbol = 0;
    uint32_t weight = 0;
  };

  // The starts of the first word of `votes` that won. Drops the votes on that word.
  PositionWord TallyWord(std::span<const Vote>& votes) const;

  Machine& machine_;
  const SubsetPlan& plan_;
  const uint64_t seed_;
  Parcels<Vote> cast_;
};

}  // namespace mpcmatch
