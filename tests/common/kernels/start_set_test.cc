#include "common/kernels/start_set.h"

#include <algorithm>

#include <gtest/gtest.h>

namespace mpcmatch::test {
namespace {

TEST(StartSet, CountsAndVisitsEveryRange) {
  StartSet set(130);
  EXPECT_EQ(set.memory() + set.Count(0, 200), 0);
  for (size_t start = 0; start < 130; ++start) set.Add(start);
  for (size_t begin = 0; begin < 135; ++begin) {
    for (size_t end = begin; end < 200; ++end) {
      ASSERT_EQ(set.Count(begin, end), std::min<size_t>(end, 130) - std::min<size_t>(begin, 130));
    }
  }
  set.ForEach(1, 129, [&](size_t start) { set.Remove(start); });
  EXPECT_TRUE(set.Count(0, 1) == 1 && set.Count(129, 130) == 1 && set.Count(0, 130) == 2);
}

}  // namespace
}  // namespace mpcmatch::test
