// What the tests of the transform and of the convolution share.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <gtest/gtest.h>

#include "common/kernels/fourier/points.h"
#include "tests/support/random.h"

namespace mpcmatch::test {

using Vector = std::vector<Complex>;

inline Complex RandomPoint(Random& random) {
  return {random.Between(0, 18) - 9.0, random.Between(0, 18) - 9.0};
}

inline double LargestDifference(const Vector& one, const Vector& other) {
  EXPECT_EQ(one.size(), other.size());
  double largest = 0;
  for (size_t i = 0; i < std::min(one.size(), other.size()); ++i) {
    largest = std::max(largest, std::abs(one[i] - other[i]));
  }
  return largest;
}

}  // namespace mpcmatch::test
