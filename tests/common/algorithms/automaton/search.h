#pragma once

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "common/algorithms/planner.h"
#include "tests/support/reference.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {

struct SpansOfEach {
  std::vector<std::vector<Span>> spans;  // By pattern.
  Counters counters;
};

// Searches for all of `sources` at once, by the plan that `auto` makes.
inline SpansOfEach SearchForAll(const std::vector<std::string>& sources,
                                const PatternOptions& options, const Text& text,
                                const Simulation& simulation) {
  const PatternSet patterns = MustParseAll(sources, options);
  const Plan plan = MakePlan(patterns, {{kGiB, simulation.block_size}}, Algorithm::kAuto).value();
  const absl::StatusOr<PlanOutcome> outcome = RunPlan(patterns, text, plan, simulation);
  EXPECT_EQ(outcome.status(), absl::OkStatus());
  SpansOfEach found{std::vector<std::vector<Span>>(patterns.size())};
  if (!outcome.ok()) return found;
  EXPECT_TRUE(std::ranges::is_sorted(outcome->matches, MatchOrder()));
  for (const Match& match : outcome->matches)
    found.spans[match.pattern].push_back({match.start, match.end});
  found.counters = outcome->counters;
  return found;
}

// The matches of one pattern, which must be the same at several block sizes.
inline std::vector<Span> SpansAtAnyBlockSize(const std::string& source,
                                             const PatternOptions& options, const Text& text) {
  std::vector<Span> spans = SearchForAll({source}, options, text, {.block_size = kMiB}).spans[0];
  for (const uint64_t block_size : {1, 2, 3, 7}) {
    EXPECT_EQ(SearchForAll({source}, options, text, {.block_size = block_size}).spans[0], spans)
        << source << " at " << block_size;
  }
  return spans;
}

}  // namespace mpcmatch::test
