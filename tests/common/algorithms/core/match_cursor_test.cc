#include "common/algorithms/core/match_cursor.h"

#include <algorithm>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/dense_cursor.h"

namespace mpcmatch::test {
namespace {

TEST(MergeCursors, GivesThousandsOfMatchesAtAStartInOrderAndInBoundedSteps) {
  constexpr PatternId kPatterns = 50;
  constexpr size_t kMost = kPatterns * 1024;
  DenseSearch search(Raw(std::string(5000, 'a')), kPatterns);
  std::vector<Match> matches;
  for (uint64_t at = 0; at < 5000;) {
    const size_t before = matches.size();
    at = search.cursor().Advance(5000, kMost, matches);
    ASSERT_LE(matches.size() - before, 2 * kMost);
    ASSERT_EQ(matches.size(), at * kPatterns);
  }
  EXPECT_TRUE(std::ranges::is_sorted(matches, MatchOrder()));
}

TEST(MergeCursors, ListsNothingOfWhatIsSkipped) {
  DenseSearch search(Raw(std::string(1000, 'a')), 2);
  search.cursor().SkipTo(900);
  search.cursor().SkipPatternTo(0, 999);
  std::vector<Match> matches;
  EXPECT_EQ(search.cursor().Advance(1000, 1000, matches), 1000);
  EXPECT_EQ(matches.size(), 101);
  EXPECT_EQ(search.listed(), 101);
}

}  // namespace
}  // namespace mpcmatch::test
