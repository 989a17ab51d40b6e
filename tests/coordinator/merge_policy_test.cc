#include "coordinator/merge_policy.h"

#include <numeric>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/random.h"

namespace mpcmatch::test {
namespace {

// Merges until there is nothing more to merge, and returns the bytes that were copied.
uint64_t MergeAllOf(std::vector<uint64_t>& sizes, uint64_t largest) {
  uint64_t copied = 0;
  for (Extent merge; !(merge = ChooseMerge(sizes, largest)).empty();) {
    const auto first = sizes.begin() + merge.begin;
    *first = std::accumulate(first, first + merge.size(), uint64_t{0});
    copied += *first;
    sizes.erase(first + 1, first + merge.size());
  }
  return copied;
}

std::vector<uint64_t> AfterMerging(std::vector<uint64_t> sizes, uint64_t largest) {
  MergeAllOf(sizes, largest);
  return sizes;
}

TEST(ChooseMerge, MergesOnlyWhatAtLeastDoublesAndFits) {
  using Sizes = std::vector<uint64_t>;
  EXPECT_EQ(AfterMerging({8, 4, 2, 1}, 100), (Sizes{8, 4, 2, 1}));
  EXPECT_EQ(AfterMerging({8, 4, 2, 1, 1}, 100), Sizes{16});
  EXPECT_EQ(AfterMerging({8, 4, 2, 1, 1}, 15), (Sizes{8, 8}));
  EXPECT_EQ(AfterMerging({1, 1000, 1, 1}, 100), (Sizes{1, 1000, 2}));
}

TEST(ChooseMerge, KeepsSegmentsAndCopiesFewAsAppendsComeOneByOne) {
  Random random;
  constexpr uint64_t kLargest = 256'000;
  std::vector<uint64_t> sizes;
  uint64_t appended = 0;
  uint64_t copied = 0;
  for (int i = 0; i < 1000; ++i) {
    appended += sizes.emplace_back(random.Between(500, 1500));
    copied += MergeAllOf(sizes, kLargest);
    ASSERT_LE(sizes.size(), 12 + 4 * appended / kLargest);
  }
  EXPECT_LE(copied, 9 * appended);
}

}  // namespace
}  // namespace mpcmatch::test
