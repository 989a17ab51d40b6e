// What a text must hold for any of some patterns to match, in the terms of a skip index.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/algorithms/core/subquery.h"

namespace mpcmatch {

// Every match has all grams of one of the *clues*. Those lie in SkipIndex::kLongestLiteral bytes of
// the match, which begin no more than `longest_lead` after its start. For `spin_??lock` the clue is
// `spin`, `pin_` and `lock`, and the lead is zero.
struct RequiredGrams {
  using Clue = std::vector<uint16_t>;  // The hashes of its grams. Never empty.

  // Nothing if a pattern requires no gram, or if they are too many for an index to rule much out.
  static std::optional<RequiredGrams> Of(const Subquery& query);

  std::vector<Clue> clues;
  uint64_t longest_lead = 0;  // Expression::kEndless if it has no bound.
};

}  // namespace mpcmatch
