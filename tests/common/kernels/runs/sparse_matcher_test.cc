#include "common/kernels/runs/sparse_matcher.h"

#include <algorithm>
#include <vector>

#include <gtest/gtest.h>

#include "tests/common/kernels/positions.h"
#include "tests/support/random.h"

namespace mpcmatch::test {
namespace {

struct SparseCase {
  std::vector<uint64_t> Expected() const {
    std::vector<uint64_t> found;
    for (const uint32_t position : text) {
      const uint64_t start = uint64_t{position} - pattern.front();
      const auto held = [&](uint32_t p) { return std::ranges::binary_search(text, start + p); };
      if (start < span / 2 && std::ranges::all_of(pattern, held)) found.push_back(start);
    }
    return found;
  }

  std::vector<uint32_t> text;
  std::vector<uint32_t> pattern;
  uint64_t span;
};

// Most of a progression in each, so that there are many matches and many starts that nearly are.
SparseCase RandomSparseCase(Random& random, uint64_t span, uint32_t terms) {
  SparseCase sparse{.span = span};
  const uint32_t stride = random.Between(1, span / terms);
  const uint32_t first = random.Between(0, stride - 1);
  for (uint32_t i = 0; i < terms; ++i) {
    if (!random.OneIn(terms / 3)) sparse.text.push_back(i * stride);
    if (i == 0 || (i < terms / 4 && !random.OneIn(3))) sparse.pattern.push_back(first + i * stride);
  }
  return sparse;
}

TEST(SparseMatcher, EveryMethodAgreesWithTheDefinition) {
  Random random;
  const LengthReducer reducer({random.Between(0, UINT64_MAX)}, 1e6);
  for (int i = 0; i < 16; ++i) {
    const bool dense = i % 2 == 0;
    const SparseCase sparse = RandomSparseCase(random, dense ? 512 : 1 << 30, 200);
    const Reduction reduction = reducer.Choose(sparse.text.size(), sparse.span);
    ASSERT_EQ(reduction.hashed, !dense);
    for (const uint64_t points : {0, 20, 1'000'000}) {
      SparseMatcher matcher(sparse.text, sparse.pattern, sparse.span / 2, sparse.span);
      const bool settled = matcher.Compare(points);
      EXPECT_TRUE(settled || points < 1'000'000);
      if (!settled) matcher.Convolve(reducer, reduction);
      ASSERT_EQ(ListPositions(matcher.Matches()), sparse.Expected()) << i << " " << points;
    }
  }
}

TEST(SparseMatcher, ReducesTheLengthWhenPairsAreTooMany) {
  SparseCase sparse{.span = 1 << 30};
  for (uint32_t i = 0; i < 6000; ++i) {
    if (i != 5000) sparse.text.push_back(i * 100'003);
    if (i < 2500) sparse.pattern.push_back(i * 100'003);
  }
  const LengthReducer reducer({Random().Between(0, UINT64_MAX)}, 1e6);
  const Reduction reduction = reducer.Choose(sparse.text.size(), sparse.span);
  SparseMatcher matcher(sparse.text, sparse.pattern, sparse.span / 2, sparse.span);
  ASSERT_TRUE(reduction.hashed);
  ASSERT_FALSE(matcher.Compare(reduction.points()));
  matcher.Convolve(reducer, reduction);
  const std::vector<uint64_t> found = ListPositions(matcher.Matches());
  ASSERT_EQ(found.size(), 2501);
  EXPECT_EQ(found.back(), 2500 * 100'003);
}

}  // namespace
}  // namespace mpcmatch::test
