// Cuts subset matching into windows, and into slices and waves that fit the memory.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/algorithms/runs/subset_problem.h"

namespace mpcmatch {

// Divides the starts among windows, each with the text that a slice of the pattern meets at them.
struct SubsetWindows {
  // A whole number of words, and at least half the span unless there is only one window.
  uint64_t step() const { return (span - slice.size() + 1) / kWordPositions * kWordPositions; }
  uint64_t count() const { return (starts + step() - 1) / step(); }

  Extent Starts(uint64_t window) const {
    return {window * step(), std::min((window + 1) * step(), starts)};
  }
  Extent Text(uint64_t window) const {
    return {Starts(window).begin + slice.begin, Starts(window).end + slice.end - 1};
  }
  // The windows whose text meets `positions`, and at most a few that do not.
  Extent Reaching(Extent positions) const;

  Extent slice;
  uint64_t starts = 0;
  uint64_t span = 0;  // A power of two that no window's text exceeds.
};

// Windows that are searched at the same time.
struct SubsetWave {
  std::vector<Extent> windows;
  uint64_t held_members = 0;  // This machine's, in those windows and in the slice.
};

struct SubsetPlan {
  SubsetWindows windows;
  uint64_t pattern_members = 0;   // In the slice.
  std::vector<SubsetWave> waves;  // By rising window. One that can hold no match is in none.
};

// The most members that the machines work on at once.
uint64_t SubsetWaveCapacity(const Machine& machine, const Subquery& query);

// The starts that have passed the slices so far.
struct AliveStarts {
  Extent hull;       // Holds them all, and is the same on every machine.
  PositionSet kept;  // Those that this machine keeps.
  MemoryBudget::Reservation memory;
};

// Plans the search for the longest beginning of `most` that the memory allows. Without `alive`,
// every start may match.
//
// Two rounds, and two more whenever a window turns out too large for the memory.
Task<SubsetPlan> PlanSubsetSlice(Machine& machine, const SubsetProblem& problem, Extent most,
                                 const std::optional<AliveStarts>& alive);

}  // namespace mpcmatch
