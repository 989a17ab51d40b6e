#pragma once

#include <cstdint>

#include "common/algorithms/core/plan.h"
#include "coordinator/query_patterns.h"
#include "coordinator/stored_text.h"

// A plan as the public API shows it.

namespace mpcmatch {

// Lacks the job's id.
v1::Plan DescribePlan(const Plan& plan, const QueryPatterns& patterns, const TextFacts& facts);

}  // namespace mpcmatch
