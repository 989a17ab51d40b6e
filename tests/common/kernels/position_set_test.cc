#include "common/kernels/position_set.h"

#include <gtest/gtest.h>

#include "tests/common/kernels/positions.h"

namespace mpcmatch::test {
namespace {

TEST(PositionSet, IsCutAndJoinedAtAnyPosition) {
  const PositionSet all = AllPositions({60, 200});
  EXPECT_EQ(CountPositions(all), 140);
  for (uint64_t cut = 61; cut < 200; ++cut) {
    PositionSet left = PositionsIn(all, {0, cut});
    const PositionSet right = PositionsIn(all, {cut, 1000});
    EXPECT_EQ(ExtentOf(left).end, cut);
    EXPECT_EQ(ExtentOf(right).begin, cut);
    EXPECT_TRUE(CommonPositions(left, right).empty());
    AddPositions(left, right);
    EXPECT_EQ(ListPositions(left), ListPositions(all));
  }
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
