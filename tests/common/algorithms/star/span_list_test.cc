#include "common/algorithms/star/span_list.h"

#include <algorithm>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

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

}  // namespace
}  // namespace mpcmatch::test
