#include "common/kernels/fourier/points.h"

#include <vector>

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace mpcmatch::test {
namespace {

TEST(Points, MultiplyAlikeOnEveryInstructionSet) {
  Points a;
  Points b;
  for (int i = 0; i < 11; ++i) {
    a.emplace_back(i, 3 - i);
    b.emplace_back(2 * i - 7, i + 1);
  }
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    std::vector<Points> out(3, Points(a.size()));
    MultiplyPoints(a, b.data(), out[0].data());
    MultiplyByConjugates(a, b.data(), out[1].data());
    ScalePoints(a, b[0], out[2].data());
    for (size_t i = 0; i < a.size(); ++i) {
      EXPECT_EQ(out[0][i], a[i] * b[i]) << target;
      EXPECT_EQ(out[1][i], a[i] * std::conj(b[i])) << target;
      EXPECT_EQ(out[2][i], a[i] * b[0]) << target;
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace mpcmatch::test
