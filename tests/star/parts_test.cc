// The planner, and the data structures of the algorithms for `*`.
#include <gtest/gtest.h>

#include "common/algorithms/planner.h"
#include "common/algorithms/star/span_list.h"
#include "common/algorithms/star/star_plan.h"
#include "common/kernels/star/piece_finder.h"
#include "tests/star/star_search.h"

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

std::vector<Span> AllOf(const SpanList& list) {
  std::vector<Span> matches;
  for (SpanList::Reader reader(list); !reader.done(); reader.Pop()) {
    matches.push_back(reader.front());
  }
  return matches;
}

TEST(SpanList, SurvivesEncoding) {
  Random random;
  std::vector<Span> matches = {{0, 1}};
  while (matches.size() < 2000) {
    const uint64_t step = random.OneIn(50) ? uint64_t{1} << 40 : random.Between(1, 2);
    const Span last = matches.back();
    matches.push_back({last.start + step, std::max(last.end, last.start + step + 3)});
  }
  SpanList list;
  for (const Span& match : matches) ASSERT_TRUE(list.Append(match));
  SpanList copy;
  ASSERT_TRUE(copy.AppendEncoded(list.Encode(), matches.front(), matches.back()));
  EXPECT_EQ(AllOf(copy), matches);
}

TEST(SpanList, HoldsEvenlySpacedMatchesInAFewBytes) {
  SpanList list;
  ASSERT_TRUE(list.Append({{5, kGiB}, {2, 0}, 100'000'000}));
  EXPECT_LT(list.Encode().size(), 20);
  EXPECT_EQ(ListedMatches(list, {})->Count(1005), 500);
}

TEST(SpanList, RefusesDisorder) {
  SpanList list;
  ASSERT_TRUE(list.Append(Span{5, 9}));
  EXPECT_FALSE(list.Append(Span{5, 10}));
  EXPECT_FALSE(list.Append(Span{6, 8}));
  EXPECT_FALSE(list.Append(Span{9, 9}));
  EXPECT_FALSE(SpanList().AppendEncoded(list.Encode(), {0, 0}, {4, 100}));
  EXPECT_FALSE(SpanList().AppendEncoded(list.Encode(), {6, 0}, {100, 100}));
  EXPECT_FALSE(SpanList().AppendEncoded(list.Encode().substr(0, 2), {0, 0}, {100, 100}));
}

TEST(PieceFinder, TheIndexFindsWhatScanningDoes) {
  Random random;
  std::string source;
  for (int k = 0; k < 100; ++k) {
    source += random.PatternSource(k % 2 == 0 ? "?[" : "?+", random.Between(1, 20)) + '*';
  }
  const Pattern pattern = MustParse(source, {.ignore_case = true});
  const std::string text = random.String("aaAAbbBc", 5000);
  const Histogram histogram{};
  const PieceSet pieces(pattern.outline.alphabet, pattern.outline.pieces, pattern.elements,
                        histogram);
  PieceFinder finder(pieces, text);
  for (int i = 0; i < 5000; ++i) {
    const size_t k = random.Between(0, pieces.size() - 1);
    const size_t from = random.Between(0, text.size());
    const size_t to = random.Between(from, text.size());
    ASSERT_EQ(finder.Find(k, from, to), PieceScanner(pieces.Matcher(k), text).Find(from, to));
  }
  EXPECT_TRUE(finder.indexed());
}

}  // namespace
}  // namespace mpcmatch::test
