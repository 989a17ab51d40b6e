#pragma once

#include <vector>

#include "common/algorithms/core/strategy.h"

// Chooses algorithms. All trees go to the automaton together, and many flat patterns to the
// dictionary. For one alone, every strategy is asked what it would cost. A search with a tolerance
// has algorithms of its own (inexact/inexact_planner.h).

namespace mpcmatch {

struct Choice {
  Algorithm algorithm;
  Estimate estimate;
};

// The quickest exact algorithm for one flat pattern or piece among those that are expected to fit
// the memory. Some algorithm takes every pattern.
Choice ChooseAlgorithm(const Target& target, const Setting& setting);

// Chooses how to search for `patterns`. kAuto takes any; an algorithm that is forced and cannot
// take one of them is an INVALID_ARGUMENT error that says why.
absl::StatusOr<Plan> MakePlan(const PatternSet& patterns, const Setting& setting,
                              Algorithm requested);

// What to try if the plan of kAuto runs out of memory, which an estimate cannot rule out: the plan
// of each algorithm that takes the patterns in the form that they have. So `auto` answers whatever
// one of those does.
std::vector<Plan> FallbackPlans(const PatternSet& patterns, const Setting& setting);

// Drops the subplans whose patterns are all too long for the text. Every element that is not
// deleted takes at least one byte, so those need no search, and are not sent to the workers.
Plan WithoutOverlongPatterns(Plan plan, const PatternSet& patterns, const Layout& layout);

// Whether the plan's working memory grows with the text or the patterns, so that such jobs should
// take turns.
bool IsMemoryHeavy(const Plan& plan, const PatternSet& patterns);

// Whether a worker may compile the plan once and run it on any number of small texts: nothing that
// it compiles depends on the text's size, and starting on a text costs little.
bool SuitsManyTexts(const Plan& plan, const PatternSet& patterns);

// Whether the algorithms of `plan` take its patterns: a worker's check on its orders.
// REQUIRES: every node names an algorithm, and the nodes divide the pieces as PlanNode says.
bool CanRun(const Subplan& plan, const PatternOutline& outline);

}  // namespace mpcmatch
