// What the steps of an inexact search cost, in cycles, as measured with AVX2. The figures choose
// between methods and set their budgets, and never change an answer.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "common/pattern/tolerance.h"

namespace mpcmatch {

// Verification: to begin, to take a diagonal one edit further, and to compare elements.
inline constexpr uint64_t kCandidateCycles = 30;
inline constexpr uint64_t kDiagonalCycles = 12;
inline constexpr uint64_t kElementsPerCycle = 4;

// The vector filters take one element at so many starts in a cycle.
inline constexpr uint64_t kStartsPerCycle = 18;

// Seeds: to pass over a start for those of one length, to find a hit, and to compile a variant.
inline constexpr double kSeedPassCycles = 0.5;
inline constexpr uint64_t kSeedHitCycles = 150;
inline constexpr double kSeedEntryCycles = 1000;

// So many elements of a pattern are more than `most` edits from nearly all places in DNA, which has
// the fewest letters of all usual texts.
inline size_t ElementsToRuleOut(const Tolerance& tolerance) {
  return tolerance.Slack() > 0 ? 24 + 5 * size_t{tolerance.most} / 2
                               : 10 + 3 * size_t{tolerance.most} / 2;
}

// For each start of an ordinary text, of the vector filter for a pattern of `size` elements.
inline double ScanCycles(size_t size, const Tolerance& tolerance) {
  return static_cast<double>(std::min(size, ElementsToRuleOut(tolerance))) / kStartsPerCycle;
}

// Of a hit of a seed that is no match.
inline double FalseHitCycles(const Tolerance& tolerance) {
  const double slack = tolerance.Slack();
  return kSeedHitCycles + (slack + 1) * (2 * slack + 1) * kDiagonalCycles +
         static_cast<double>(ElementsToRuleOut(tolerance)) / kElementsPerCycle;
}

}  // namespace mpcmatch
