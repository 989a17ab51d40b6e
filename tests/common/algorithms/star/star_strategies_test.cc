#include "common/algorithms/star/star_strategies.h"

#include <string>

#include <gtest/gtest.h>

#include "common/algorithms/planner.h"
#include "tests/common/algorithms/star/star_search.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

std::string NumberedPieces(size_t count) {
  std::string source;
  for (size_t i = 0; i < count; ++i) source += Cat("piece number ", i, " ends*");
  return source;
}

TEST(StarStrategies, TellsPrefixFreePieces) {
  EXPECT_TRUE(ArePiecesPrefixFree(TargetOf(MustParse("ab*b*aa*cab"))));
  EXPECT_FALSE(ArePiecesPrefixFree(TargetOf(MustParse("abc*x*ab"))));
  EXPECT_FALSE(ArePiecesPrefixFree(TargetOf(MustParse("ab*x*ab"))));
  EXPECT_FALSE(ArePiecesPrefixFree(TargetOf(MustParse("a?*b"))));
  EXPECT_FALSE(ArePiecesPrefixFree(TargetOf(MustParse("ab*AB", {.ignore_case = true}))));
}

TEST(StarStrategies, AutoReachesEachAlgorithm) {
  const Layout few{64 * kMiB, 8 * kMiB};
  const Layout many{64 * kMiB, 4 * kKiB};
  const auto choice = [](const std::string& source, const Layout& layout) {
    return ChooseAlgorithm(TargetOf(MustParse(source)), {layout}).algorithm;
  };
  EXPECT_EQ(choice("foo*ba+r", few), Algorithm::kStarDp);
  EXPECT_EQ(choice("foo*ba+r", many), Algorithm::kStarDp);
  EXPECT_EQ(choice(NumberedPieces(1000), few), Algorithm::kStarRelay);
  EXPECT_EQ(choice(NumberedPieces(1000), many), Algorithm::kStarGraph);
  EXPECT_EQ(choice(NumberedPieces(1000) + "a?", many), Algorithm::kStarRelay);
  EXPECT_EQ(choice("a{9000}*b", many), Algorithm::kStarRelay);
}

TEST(StarStrategies, TheRelayLeavesPiecesThatDoNotFitTheMemoryToOtherAlgorithms) {
  const auto stages = [](uint64_t memory) {
    const Pattern pattern = MustParse("a{900000}*b*c*d{900000}*e?{900000}");
    std::string names;
    for (const PlanNode& stage : PlanRelayStages(TargetOf(pattern), {{128 * kMiB, kMiB}, memory})) {
      names += Cat(NameOf(stage.algorithm), ":", stage.pieces.size(), " ");
    }
    return names;
  };
  EXPECT_EQ(stages(64 * kGiB), "cover:1 star-relay:3 star-relay:1 ");
  EXPECT_EQ(stages(64 * kMiB), "fingerprint:1 star-relay:2 fingerprint:1 fft:1 ");
}

TEST(StarStrategies, OnlyLongPatternsAreMemoryHeavy) {
  const auto heavy = [](const std::string& source) {
    const PatternSet patterns = MustParseAll({source});
    return IsMemoryHeavy(*MakePlan(patterns, {{kGiB, 64 * kKiB}}, Algorithm::kAuto), patterns);
  };
  EXPECT_FALSE(heavy("foo*bar"));
  EXPECT_TRUE(heavy("a{100000}*b"));
}

TEST(StarStrategies, ARefusalSaysWhy) {
  const auto refuses = [](const std::string& source, Algorithm algorithm, const std::string& why) {
    const absl::Status status = MakePlan(MustParseAll({source}), {{100, 4}}, algorithm).status();
    return absl::IsInvalidArgument(status) && status.message().find(why) != std::string::npos;
  };
  EXPECT_TRUE(refuses("*ab*", Algorithm::kStarRelay, "with '*' inside"));
  EXPECT_TRUE(refuses("abc*de", Algorithm::kStarDp, "--block-size"));
  EXPECT_TRUE(refuses("a+*b", Algorithm::kStarGraph, "literals"));
  EXPECT_TRUE(refuses("a*a", Algorithm::kStarGraph, "prefix"));
}

}  // namespace
}  // namespace mpcmatch::test
