// Runs a search with a tolerance on simulated machines.
#pragma once

#include <gtest/gtest.h>

#include "common/algorithms/planner.h"
#include "tests/support/inexact_reference.h"
#include "tests/support/reference.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {

inline constexpr Algorithm kInexactAlgorithms[] = {
    Algorithm::kInexactScan, Algorithm::kInexactSeeds, Algorithm::kInexactFft};

inline bool TakesInexact(Algorithm algorithm, const InexactSearch& search) {
  return MakePlan(MustParseAll(search.sources, search.options), {{kMiB, kMiB}}, algorithm).ok();
}

inline PlanOutcome RunInexact(const InexactSearch& search, Algorithm algorithm,
                              const Simulation& simulation) {
  const PatternSet patterns = MustParseAll(search.sources, search.options);
  const Plan plan = MakePlan(patterns, {{kMiB, simulation.block_size}}, algorithm).value();
  const absl::StatusOr<PlanOutcome> outcome = RunPlan(patterns, search.text, plan, simulation);
  EXPECT_EQ(outcome.status(), absl::OkStatus()) << search.Describe().substr(0, 2000);
  return outcome.value_or(PlanOutcome());
}

inline std::vector<Match> ExpectedMatches(const InexactSearch& search) {
  const PatternSet patterns = MustParseAll(search.sources, search.options);
  std::vector<Match> matches;
  for (PatternId id = 0; id < patterns.size(); ++id) {
    for (const auto& [position, record] : RecordsOf(search.text)) {
      for (const auto [start, end, distance] : ReferenceInexactMatches(patterns.At(id), record)) {
        matches.push_back({position + start, position + end, id, distance});
      }
    }
  }
  std::ranges::sort(matches, MatchOrder());
  return matches;
}

}  // namespace mpcmatch::test
