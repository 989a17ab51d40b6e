#pragma once

#include <string>
#include <vector>

#include "common/algorithms/core/strategy.h"

namespace mpcmatch {

// Some patterns of a search with a tolerance, and the algorithm for them.
struct InexactShare {
  Algorithm algorithm;
  std::vector<PatternId> patterns;  // Rising.
  std::string reason;
};

// Divides the patterns among the inexact algorithms, by what each would cost in an ordinary text.
// At most `most_alone` get a convolution each.
std::vector<InexactShare> ShareOutInexact(const PatternSet& patterns, const Setting& setting,
                                          size_t most_alone);

}  // namespace mpcmatch
