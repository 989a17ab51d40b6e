#include "common/algorithms/planner.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

absl::StatusOr<Subplan> PlanAtBlockSize4(const std::string& source, Algorithm requested) {
  MPC_ASSIGN_OR_RETURN(const Plan plan, MakePlan(MustParseAll({source}), {{kMiB, 4}}, requested));
  return plan.front();
}

TEST(Planner, ListsTheStrategiesInTheOrderOfTheirAlgorithms) {
  for (const Strategy* strategy : Strategies())
    EXPECT_EQ(&StrategyFor(strategy->algorithm), strategy);
}

TEST(Planner, ChoosesByWhatThePatternHoldsAndWhetherItFitsABlock) {
  const std::pair<const char*, Algorithm> cases[] = {
      {"a?[bc]d+", Algorithm::kCover}, {"abcde", Algorithm::kFingerprint},
      {"ab?de", Algorithm::kFft},      {"ab[cd]ef", Algorithm::kFft},
      {"ab+cde", Algorithm::kRuns},    {"ab+c?e", Algorithm::kCover},
      {"a*b", Algorithm::kStarDp},
  };
  for (const auto& [source, expected] : cases) {
    const Subplan plan = PlanAtBlockSize4(source, Algorithm::kAuto).value();
    EXPECT_EQ(NameOf(plan.root.algorithm), NameOf(expected)) << source;
    EXPECT_TRUE(CanRun(plan, MustParse(source).outline)) << source;
  }
}

TEST(Planner, CoversOnlyIfTheOverlapsFitTheMemory) {
  const auto choice = [](const std::string& source, uint64_t memory) {
    const Plan plan = *MakePlan(MustParseAll({source}), {{kGiB, kMiB}, memory}, Algorithm::kAuto);
    return NameOf(plan.front().root.algorithm);
  };
  EXPECT_EQ(choice("a{100000}", kGiB), "cover");
  EXPECT_EQ(choice("a{1000000}", kGiB), "fingerprint");
  EXPECT_EQ(choice("a{1000000}?b", kGiB), "fft");
  EXPECT_EQ(choice("a{1000000}+b", kGiB), "cover");
  EXPECT_EQ(choice("abc", 1), "cover");
}

// The algorithm of each subplan, and the number of its patterns.
std::string ShapeOfPlan(const std::vector<std::string>& sources,
                        Algorithm requested = Algorithm::kAuto) {
  const absl::StatusOr<Plan> plan = MakePlan(MustParseAll(sources), {{kGiB, kMiB}}, requested);
  if (!plan.ok()) return std::string(plan.status().message());
  std::string shape;
  for (const Subplan& subplan : *plan) {
    shape += Cat(NameOf(subplan.root.algorithm), ":", subplan.patterns.size(), " ");
  }
  return shape;
}

TEST(Planner, GivesManyPatternsToTheDictionaryAndHugeOnesASearchOfTheirOwn) {
  EXPECT_EQ(ShapeOfPlan({"a", "b*c"}), "cover:1 star-dp:1 ");
  EXPECT_EQ(ShapeOfPlan({"a", "b*c", "d+", "e?", "f{5000}"}), "dictionary:5 ");
  EXPECT_EQ(ShapeOfPlan({"a", "x{2000000}", "b*c", "d+", "e?", "f", "y*z{5000}"}),
            "dictionary:5 fingerprint:1 star-dp:1 ");
  EXPECT_TRUE(ShapeOfPlan(std::vector<std::string>(100, "x{100000}"))
                  .starts_with("dictionary:84 cover:1 "));
}

TEST(Planner, KeepsEveryOverlapThatWouldNotFitOutOfTheDictionary) {
  std::vector<std::string> sources(10, "abc");
  sources.resize(40, "x{200000}");
  const Plan plan = *MakePlan(MustParseAll(sources), {{kGiB, kMiB}, 32 * kMiB}, Algorithm::kAuto);
  EXPECT_EQ(plan.size(), 31);
  EXPECT_EQ(plan.front().patterns.size(), 10);
}

TEST(Planner, ForcesAnAlgorithmOnEveryPatternOfAList) {
  EXPECT_EQ(ShapeOfPlan({"a", "x{2000000}*y"}, Algorithm::kDictionary), "dictionary:2 ");
  EXPECT_EQ(ShapeOfPlan({"a", "b"}, Algorithm::kFft), "fft:1 fft:1 ");
  EXPECT_THAT(ShapeOfPlan(std::vector<std::string>(2001, "a"), Algorithm::kCover),
              testing::HasSubstr("at most 2000"));
}

TEST(Planner, CanBeForcedToWhatItWouldChoose) {
  for (const char* source : {"abc", "abcde", "ab?de", "ab+cde", "ab+c?e", "a*b", "abc*de?fg"}) {
    const Algorithm chosen = PlanAtBlockSize4(source, Algorithm::kAuto)->root.algorithm;
    EXPECT_TRUE(PlanAtBlockSize4(source, chosen).ok()) << source;
  }
}

TEST(Planner, GivesAForcedAlgorithmNoShortcut) {
  const Subplan plan = PlanAtBlockSize4("abcde", Algorithm::kFft).value();
  EXPECT_EQ(plan.root.algorithm, Algorithm::kFft);
  EXPECT_FALSE(plan.shortcuts);
  EXPECT_FALSE(plan.whole_pattern);
}

TEST(Planner, SaysWhyAForcedAlgorithmCannotTakeThePattern) {
  const std::tuple<const char*, Algorithm, const char*> cases[] = {
      {"abcde", Algorithm::kCover, "does not fit a block"},
      {"a*b", Algorithm::kCover, "'*'"},
      {"a?", Algorithm::kFingerprint, "'?'"},
      {"a+", Algorithm::kFft, "'+'"},
      {"[ab]", Algorithm::kRuns, "a set"},
      {"a*ab", Algorithm::kStarGraph, "prefix"},
  };
  for (const auto& [source, algorithm, why] : cases) {
    EXPECT_THAT(std::string(PlanAtBlockSize4(source, algorithm).status().message()),
                testing::HasSubstr(why));
  }
}

}  // namespace
}  // namespace mpcmatch::test
