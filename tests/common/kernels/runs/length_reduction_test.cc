#include "common/kernels/runs/length_reduction.h"

#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "tests/support/random.h"

namespace mpcmatch::test {
namespace {

TEST(LengthReduction, PutsASumOnAMarkOfThatSum) {
  Random random;
  for (int i = 0; i < 10'000; ++i) {
    const uint64_t size = uint64_t{1} << random.Between(1, 32);
    const Trial trial = Trial::Hashed(size, random.Between(0, UINT64_MAX));
    const uint64_t start = random.Between(0, INT32_MAX);
    const uint64_t offset = random.Between(0, INT32_MAX);
    const uint64_t bucket = (trial.Bucket(start) - trial.MirroredBucket(offset)) & (size - 1);
    ASSERT_GT(std::ranges::count(trial.Marks(start + offset), bucket), 0);
  }
}

TEST(LengthReduction, MeetsItsErrorBoundInPointsThatFollowTheMembers) {
  constexpr double kStarts = 1e12;
  constexpr uint64_t kSpan = uint64_t{1} << 31;
  const LengthReducer reducer({1, 2, 3, 4}, kStarts);
  for (uint64_t members = 1; members < 1'000'000; members = members * 3 + 1) {
    const Reduction reduction = reducer.Choose(members, kSpan);
    EXPECT_TRUE(reduction.hashed);
    EXPECT_LE(reduction.points(), 1400 * members);
    EXPECT_LT(kStarts * std::pow(4.0 * members / reduction.size, reduction.trials), 0x1p-40);
  }
  EXPECT_FALSE(reducer.Choose(kSpan / 100, kSpan).hashed);
}

}  // namespace
}  // namespace mpcmatch::test
