// Finds out whether a tree says no more than a flat pattern can, so that the algorithms for those
// take it however it was written. The regular expression `(AC){2}.*?G+` is the pattern `ACAC*G+`.
#pragma once

#include <optional>
#include <vector>

#include "common/pattern/expression.h"
#include "common/pattern/letters.h"

namespace mpcmatch {

// Copies of one of `bytes`. Without a bound, they are a `+` after a literal, or any bytes and a
// star.
struct FlatTerm {
  ByteSet bytes;
  Counts counts;
  Greed greed = Greed::kLazy;
};

// The terms of a flat pattern that has the same matches, under the alphabet of `letters`.
std::optional<std::vector<FlatTerm>> Lower(const PatternTree& tree, const Letters& letters);

}  // namespace mpcmatch
