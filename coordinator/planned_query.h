#pragma once

#include <array>
#include <cstdint>

#include "common/algorithms/core/plan.h"
#include "common/base/random_id.h"

namespace mpcmatch {

// What the workers are to search for, and how.
struct PlannedQuery {
  const PatternSet& patterns;
  Plan plan;
  std::array<uint64_t, 4> seed = {RandomId(), RandomId(), RandomId(), RandomId()};
};

}  // namespace mpcmatch
