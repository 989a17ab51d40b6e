#pragma once

#include <cstdint>
#include <span>

#include "common/kernels/position_set.h"
#include "common/kernels/runs/length_reduction.h"

namespace mpcmatch {

// The starts below `starts` that put position `member` of a pattern on one of `text`.
// REQUIRES: `text` rises.
PositionSet AlignedStarts(std::span<const uint32_t> text, uint32_t member, uint64_t starts);

// Sparse wildcard matching on one machine: the starts for which start + pattern lies within text.
//
// It begins with a candidate for each position of the text, and strikes out the false ones. Call
// Compare, and Convolve if that gives up; together they take time near-linear in the text.
class SparseMatcher {
 public:
  // What Convolve allocates for each bucket of its reduction.
  static constexpr uint64_t kBytesPerBucket = 32;

  // REQUIRES: both rise and outlive this, the pattern is not empty, and neither a position of the
  // text nor a start plus a position of the pattern reaches `span`.
  SparseMatcher(std::span<const uint32_t> text, std::span<const uint32_t> pattern, uint64_t starts,
                uint64_t span);

  // Compares pairs of positions, for 64 candidates at once. Returns false as soon as that looks
  // dearer than convolutions of `points` in all.
  bool Compare(uint64_t points);

  // Runs trials until Compare can settle the candidates that are left, or to the last.
  void Convolve(const LengthReducer& reducer, const Reduction& reduction);

  PositionSet Matches() const;

 private:
  // The text's 64 bits from `position` on.
  uint64_t TextBits(uint64_t position) const;
  void RunTrial(const Trial& trial);

  const std::span<const uint32_t> text_;
  const std::span<const uint32_t> pattern_;
  std::vector<uint64_t> bitmap_;  // Of the text, unless that is too sparse to pay for one.
  std::vector<PositionWord> candidates_;
  size_t settled_ = 0;  // The words of candidates_ before this one hold only matches.
};

}  // namespace mpcmatch
