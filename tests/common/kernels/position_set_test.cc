#include "common/kernels/position_set.h"

#include <algorithm>
#include <vector>

#include <gtest/gtest.h>

#include "tests/common/kernels/positions.h"
#include "tests/support/random.h"

namespace mpcmatch::test {
namespace {

TEST(PositionSet, IsCutAndJoinedAtAnyPosition) {
  const PositionSet all = PositionSet::All({60, 200});
  EXPECT_EQ(all.Count(), 140);
  for (uint64_t cut = 61; cut < 200; ++cut) {
    PositionSet left = PositionSet::FromWords(all.Words({0, cut}), {0, cut}).value();
    const PositionSet right = PositionSet::FromWords(all.Words({cut, 1000}), {cut, 200}).value();
    EXPECT_EQ(left.Hull().end, cut);
    EXPECT_EQ(right.Hull().begin, cut);
    EXPECT_TRUE(CommonPositions(left, right).empty());
    left.Add(right);
    EXPECT_EQ(ListPositions(left), ListPositions(all));
  }
}

TEST(PositionSet, CountsAndVisitsEveryRange) {
  EXPECT_EQ(PositionSet().memory() + PositionSet().Count(), 0);
  PositionSet set;
  for (uint64_t position = 0; position < 130; ++position) set.Add(position);
  for (uint64_t begin = 0; begin < 135; ++begin) {
    for (uint64_t end = begin; end < 200; ++end) {
      ASSERT_EQ(set.Count({begin, end}), (Extent{begin, end} & Extent{0, 130}).size());
    }
  }
  set.RemoveIf({1, 129}, [](uint64_t /*position*/) { return true; });
  EXPECT_EQ(ListPositions(set), (std::vector<uint64_t>{0, 129}));
}

TEST(PositionSet, AgreesWithAListAcrossGapsAndRemovals) {
  Random random;
  PositionSet set;
  std::vector<uint64_t> list;
  for (uint64_t at = 500; at < 100'000; at += random.Between(1, random.OneIn(4) ? 700 : 9)) {
    set.Add(at);
    list.push_back(at);
  }
  for (int trial = 0; trial < 500; ++trial) {
    const Extent part = ExtentAt(random.Between(0, 101'000), random.Between(0, 1000));
    const auto first = std::ranges::lower_bound(list, part.begin);
    ASSERT_EQ(set.Count(part), std::ranges::lower_bound(list, part.end) - first);
    const auto doomed = [&](uint64_t at) { return at % 3 != 0; };
    set.RemoveIf(part, doomed);
    std::erase_if(list,
                  [&](uint64_t at) { return at >= part.begin && at < part.end && doomed(at); });
    ASSERT_EQ(ListPositions(set), list);
  }
}

TEST(PositionSet, TakesAtMostABitForEachPositionAnd24BytesForEachMember) {
  for (const uint64_t step : {uint64_t{1}, uint64_t{128}, uint64_t{192}, uint64_t{256}, kGiB}) {
    PositionSet set;
    for (uint64_t i = 0; i < 6400; ++i) set.Add(i * step);
    EXPECT_LE(set.memory(), std::min<uint64_t>(6400 * step / 8 + 16, 6400 * 24)) << step;
  }
}

bool IsPositionSet(const std::vector<PositionWord>& words, Extent extent) {
  return PositionSet::FromWords(words, extent).has_value();
}

TEST(PositionSet, RefusesWordsThatAreNone) {
  EXPECT_TRUE(IsPositionSet({{0, 4}, {1, 1}}, {2, 65}));
  EXPECT_FALSE(IsPositionSet({{0, 4}, {1, 1}}, {3, 65}));
  EXPECT_FALSE(IsPositionSet({{0, 4}, {1, 1}}, {2, 64}));
  EXPECT_FALSE(IsPositionSet({{1, 1}, {1, 2}}, {0, 128}));
  EXPECT_FALSE(IsPositionSet({{0, 0}}, {0, 128}));
  EXPECT_FALSE(IsPositionSet({{uint64_t{1} << 58, 1}}, {0, 128}));
}

}  // namespace
}  // namespace mpcmatch::test
