#pragma once

#include "common/algorithms/core/plan.h"
#include "common/base/status.h"
#include "common/mpc/machine.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Chooses how to search a text of `layout`. kAuto takes every pattern; an algorithm that is forced
// and cannot take this one is an INVALID_ARGUMENT error that says why. `memory` is the sum of the
// workers' limits.
absl::StatusOr<Plan> MakePlan(const Pattern& pattern, const Layout& layout, Algorithm requested,
                              uint64_t memory = UINT64_MAX);

// Whether the plan's algorithm takes patterns of this outline: a worker's check on its orders.
bool CanRun(const Plan& plan, const PatternOutline& outline);

// Whether the plan's working memory grows with the text or the pattern, so that such jobs should
// take turns.
bool IsMemoryHeavy(const Plan& plan, const PatternOutline& outline);

}  // namespace mpcmatch
