// Greater-than matching, reduced to subset matching (Hajiaghayi et al., section 5.2).
//
// Each different bound of the pattern becomes a symbol. A position of the pattern has the set of
// its own bound, and one of the text the set of all the bounds that it meets. A value v meets at
// most v + 2, so the sets' total size is linear in the sum of the text's values.
//
// Rounds: 3, and those of SubsetMatch. Each machine also receives the list of different bounds.
#pragma once

#include <cstdint>

#include "common/algorithms/runs/spread.h"
#include "common/algorithms/runs/subset_match.h"

namespace mpcmatch {

// In the plain problem all kinds are the same and no bound is exact. With them, one instance also
// checks the letters and the fixed lengths of runs.
struct Quantity {
  uint64_t value = 0;  // Below 2^53.
  uint16_t kind = 0;   // Below 512.
};

// Met by a quantity of the same kind whose value is the same or, unless `exact`, greater.
struct QuantityBound {
  Quantity least;
  bool exact = false;
};

// The starts in `wanted` at which the text meets every bound of the pattern. Each position of
// either holds one item.
// REQUIRES: pattern.size > 0.
Task<PositionSet> GreaterThanMatch(Machine& machine, const Subquery& query,
                                   const Spread<Quantity>& text,
                                   const Spread<QuantityBound>& pattern, Extent wanted);

}  // namespace mpcmatch
