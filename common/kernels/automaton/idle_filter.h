// Finds how far a sweep can go without anything happening.
//
// Between the two ends of `GAATTC.*GGATCC`, a sweep is *steady*: the loop takes every byte and
// keeps its outcome. Other states are *waiting*, and each `C` sets off an *excursion* from one of
// them, backwards through one of the two words. Nearly all die after a step or two, and leave no
// trace. This follows them in the bits of one word, as shift-and does, until one gets far enough to
// matter. If that takes long, the scan's prefilter looks for such an excursion instead.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "common/kernels/automaton/reversed_automaton.h"
#include "common/kernels/scan/probes.h"

namespace mpcmatch {

class IdleFilter {
 public:
  // REQUIRES: `steady` rises, and no state has a counter.
  IdleFilter(const Automaton& automaton, const ReversedAutomaton& reversed,
             std::span<const StateId> steady, std::span<const StateId> waiting);

  // For a sweep that is steady after the byte at `offset`: an offset down to `target` at which it
  // may go on as if it had come there so. It is right again once it has passed where this stopped.
  int64_t Skip(std::string_view text, int64_t offset, int64_t target);

 private:
  // An excursion of so many steps is rare enough, in any text.
  static constexpr int kMostSteps = 8;
  static constexpr int kLanes = 64 / kMostSteps;

  // Both go left from `offset`, and give the offset after the first byte that may matter, or else
  // `target`. REQUIRES, for the second: kMostSteps bytes follow `offset`.
  int64_t StopByBytes(std::string_view text, int64_t offset, int64_t target) const;
  int64_t StopByVectors(std::string_view text, int64_t offset, int64_t target);
  std::vector<ProbeSet> ProbesForStops() const;

  // A lane has a bit for each step of the excursions from some waiting states.
  std::array<uint64_t, 256> steps_by_byte_{};
  uint64_t first_steps_ = 0;
  uint64_t last_steps_ = 0;
  std::array<bool, 256> unsteady_{};  // The bytes after which the sweep may be steady no more.
  // For those bytes, and for a whole excursion of each lane. Made when first needed.
  std::vector<ProbeSet> stops_;
};

}  // namespace mpcmatch
