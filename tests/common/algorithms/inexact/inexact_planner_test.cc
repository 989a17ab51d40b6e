#include "common/algorithms/inexact/inexact_planner.h"

#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "tests/common/algorithms/inexact/search.h"

namespace mpcmatch::test {
namespace {

using testing::HasSubstr;

constexpr Tolerance kThreeMismatches{.most = 3, .measure = Measure::kMismatches};
constexpr Tolerance kThreeEdits{.most = 3, .measure = Measure::kEdits};

// The algorithm of each subplan and the number of its patterns, or the error.
std::string InexactShape(const std::vector<std::string>& sources, const Tolerance& tolerance,
                         Algorithm requested = Algorithm::kAuto) {
  const absl::StatusOr<Plan> plan =
      MakePlan(MustParseAll(sources, {.tolerance = tolerance}), {{kGiB, kMiB}}, requested);
  if (!plan.ok()) return std::string(plan.status().message());
  std::string shape;
  for (const Subplan& subplan : *plan) {
    shape += Cat(NameOf(subplan.root.algorithm), ":", subplan.patterns.size(), " ");
  }
  return shape;
}

TEST(InexactPlanner, ScansForFewOrPoorPatternsAndSeedsTheOthers) {
  const std::string guide = "GACGCATCAAGATGTGACGCTGG";
  EXPECT_EQ(InexactShape({guide}, kThreeMismatches), "inexact-scan:1 ");
  std::vector<std::string> sources(50, guide);
  EXPECT_EQ(InexactShape(sources, kThreeEdits), "inexact-seeds:50 ");
  sources.emplace_back("GAATTC");
  EXPECT_EQ(InexactShape(sources, kThreeMismatches), "inexact-seeds:50 inexact-scan:1 ");
}

TEST(InexactPlanner, ConvolvesLongPatternsButNotForEdits) {
  Random random;
  const std::string pattern = random.String("ACGT", 10'000);
  EXPECT_EQ(InexactShape({pattern, "GAATTC"}, kThreeMismatches), "inexact-scan:1 inexact-fft:1 ");
  EXPECT_EQ(InexactShape({pattern}, kThreeEdits), "inexact-seeds:1 ");
  const std::vector<std::string> many(20, pattern);
  EXPECT_THAT(InexactShape(many, kThreeMismatches),
              testing::StartsWith("inexact-seeds:4 inexact-fft:1 "));
  EXPECT_THAT(InexactShape(many, {.most = 4000, .measure = Measure::kMismatches}),
              testing::StartsWith("inexact-fft:1 "));
}

TEST(InexactPlanner, LeavesALimitOfZeroToTheExactAlgorithms) {
  EXPECT_EQ(InexactShape({"GAATTC"}, {.measure = Measure::kEdits}), "cover:1 ");
  EXPECT_EQ(InexactShape({"GAATTC"}, {.measure = Measure::kEdits}, Algorithm::kInexactFft),
            "inexact-fft:1 ");
}

TEST(InexactPlanner, SaysWhyAForcedAlgorithmCannotTakeTheSearch) {
  EXPECT_THAT(InexactShape({"GAATTC"}, kThreeEdits, Algorithm::kFft),
              HasSubstr("cannot take --edits"));
  EXPECT_THAT(InexactShape({"GAATTC"}, {.circular = true}, Algorithm::kCover),
              HasSubstr("cannot take --circular"));
  EXPECT_THAT(InexactShape({"GAATTC"}, kThreeEdits, Algorithm::kInexactFft),
              HasSubstr("counts mismatches"));
  EXPECT_THAT(InexactShape({"GAATTC"}, {}, Algorithm::kInexactScan),
              HasSubstr("is for a search with"));
}

}  // namespace
}  // namespace mpcmatch::test
