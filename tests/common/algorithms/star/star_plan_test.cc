#include "common/algorithms/star/star_plan.h"

#include <string>

#include <gtest/gtest.h>

#include "common/algorithms/planner.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

std::string NumberedPieces(size_t count) {
  std::string source;
  for (size_t i = 0; i < count; ++i) source += Cat("piece number ", i, " ends*");
  return source;
}

TEST(StarPlan, TellsPrefixFreePieces) {
  EXPECT_TRUE(ArePiecesPrefixFree(MustParse("ab*b*aa*cab")));
  EXPECT_FALSE(ArePiecesPrefixFree(MustParse("abc*x*ab")));
  EXPECT_FALSE(ArePiecesPrefixFree(MustParse("ab*x*ab")));
  EXPECT_FALSE(ArePiecesPrefixFree(MustParse("a?*b")));
  EXPECT_FALSE(ArePiecesPrefixFree(MustParse("ab*AB", {.ignore_case = true})));
}

TEST(StarPlan, AutoReachesEachAlgorithm) {
  const Layout few{64 * kMiB, 8 * kMiB};
  const Layout many{64 * kMiB, 4 * kKiB};
  const auto choice = [](const std::string& source, const Layout& layout) {
    return ChooseStarPlan(MustParse(source), layout).algorithm;
  };
  EXPECT_EQ(choice("foo*ba+r", few), Algorithm::kStarDp);
  EXPECT_EQ(choice("foo*ba+r", many), Algorithm::kStarDp);
  EXPECT_EQ(choice(NumberedPieces(1000), few), Algorithm::kStarRelay);
  EXPECT_EQ(choice(NumberedPieces(1000), many), Algorithm::kStarGraph);
  EXPECT_EQ(choice(NumberedPieces(1000) + "a?", many), Algorithm::kStarRelay);
  EXPECT_EQ(choice("a{9000}*b", many), Algorithm::kStarRelay);
}

TEST(StarPlan, OnlyLongPatternsAreMemoryHeavy) {
  const auto heavy = [](const std::string& source) {
    const Pattern pattern = MustParse(source);
    return IsMemoryHeavy(ChooseStarPlan(pattern, {kGiB, 64 * kKiB}), pattern.outline);
  };
  EXPECT_FALSE(heavy("foo*bar"));
  EXPECT_TRUE(heavy("a{100000}*b"));
}

TEST(StarPlan, ARefusalSaysWhy) {
  const auto refuses = [](const std::string& source, Algorithm algorithm, const std::string& why) {
    const absl::Status status = ForceStarPlan(MustParse(source), {100, 4}, algorithm).status();
    return absl::IsInvalidArgument(status) && status.message().find(why) != std::string::npos;
  };
  EXPECT_TRUE(refuses("*ab*", Algorithm::kStarRelay, "with '*' inside"));
  EXPECT_TRUE(refuses("abc*de", Algorithm::kStarDp, "--block-size"));
  EXPECT_TRUE(refuses("a+*b", Algorithm::kStarGraph, "literals"));
  EXPECT_TRUE(refuses("a*a", Algorithm::kStarGraph, "prefix"));
}

}  // namespace
}  // namespace mpcmatch::test
