// Finds a piece of literals, `?` and sets on one machine, by convolution (Fischer and Paterson).
// Comparing m elements at every start costs m steps for each byte of a repetitive text. Here each
// start gets a *score*, a sum with one term for each element, and a Fourier transform adds up the
// sums of a whole window of starts at once.
//
// A literal adds 1 against its own byte and less against any other, and `?` adds 0. So `a?c` scores
// 2 at `abc` and less at `abd`. channels.h has the terms, also for sets.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "common/base/memory_budget.h"
#include "common/kernels/position_set.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Takes O(log m) time for each byte whatever the text holds. It is exact:
// docs/algorithms/long-patterns.md bounds the rounding.
//
// Sets multiply the time by at most 129, and by 2 if there are only one or two different ones. A
// piece of more than half a window is matched in segments of that size, one after the other.
//
// Thread-safe. Making one costs a pass over the piece; the first Find transforms it. Its vectors
// are spare memory of the budget: with less of that it keeps fewer, and its windows are smaller.
class FftMatcher {
 public:
  // All arguments outlive the matcher. REQUIRES: `piece` is not empty and has no `+`.
  FftMatcher(std::span<const Element> piece, const Alphabet& alphabet, MemoryBudget& memory);
  ~FftMatcher();

  // The starts that one window settles. Find costs as much for fewer, so a caller that works
  // through a text in parts should give it a multiple of this many, plus the piece's size less one.
  size_t window_starts() const;

  // The starts at which the piece matches and ends within `text`. Breaks are bytes like any other.
  // Nothing if the budget cannot spare even the smallest window.
  std::optional<PositionSet> Find(std::string_view text) const;

 private:
  class Impl;
  std::unique_ptr<const Impl> impl_;
};

}  // namespace mpcmatch
