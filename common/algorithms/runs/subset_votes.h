// Finds the starts that pass all instances of their window, and keeps them in even shares.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/algorithms/runs/subset_instances.h"
#include "common/mpc/relay.h"

namespace mpcmatch {

// Those of `starts` whose result this machine keeps.
Extent KeptStarts(const Machine& machine, uint64_t starts);

// Two rounds. The `wanted` part of the union of what the machines have `kept`.
Task<PositionSet> FetchKeptStarts(Machine& machine, uint64_t starts, const PositionSet& kept,
                                  Extent wanted);

// A vote weighs as much as its instance has members in the slice, so a start that passes every
// instance is one whose votes weigh as much as the slice. Such a start *leads*, and wins unless it
// is vetoed.
//
// The starts that pass many instances may all be one machine's. So each word of 64 starts is
// counted at a random machine, and only the winners go to the one that keeps them.
class SubsetVotes {
 public:
  SubsetVotes(Machine& machine, const SubsetPlan& plan, uint64_t seed)
      : machine_(machine), plan_(plan), seed_(seed), votes_(machine), vetoes_(machine) {}

  // `passed` counts from the window's first start. Machines may each cast a part of an instance.
  void Cast(InstanceId id, uint32_t weight, const PositionSet& passed);
  // Two rounds, after all votes have been cast. Finds the leading starts.
  Task<> Count();

  // Four rounds. Gives all machines the windows in which a start leads, rising.
  Task<std::vector<uint32_t>> LeadingWindows();

  // `starts` count from the window's first. They need not lead.
  void Veto(uint32_t window, PositionWord starts);
  // Two rounds.
  Task<> ApplyVetoes();

  // Two rounds. Those of this machine's KeptStarts that won. One outside `allowed` fails the job.
  Task<PositionSet> Winners(Extent allowed);

 private:
  struct Vote {
    PositionWord word;
    uint32_t symbol = 0;
    uint32_t weight = 0;
  };

  // The same starts, counted from the beginning of the text.
  PositionWord InText(uint32_t window, PositionWord starts) const;
  // The starts of the first word of `votes` that lead. Drops the votes on that word.
  PositionWord CountWord(std::span<const Vote>& votes) const;

  Machine& machine_;
  const SubsetPlan& plan_;
  const uint64_t seed_;
  Relay<Vote> votes_;
  Relay<PositionWord> vetoes_;
  std::vector<PositionWord> leading_;  // Of the words that this machine counts, rising.
  MemoryBudget::Reservation memory_;
};

}  // namespace mpcmatch
