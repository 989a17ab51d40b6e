#include "common/kernels/dictionary/hit_order.h"

#include <algorithm>

#include "tests/common/kernels/dictionary/entries.h"

namespace mpcmatch::test {
namespace {

TEST(SortHits, SortsSparseAndDenseHits) {
  Random random;
  for (int i = 0; i < 200; ++i) {
    const size_t from = random.OneIn(2) ? 0 : UINT32_MAX - kMaxWindowStarts;
    const size_t to = from + random.Between(1, random.OneIn(2) ? 100 : kMaxWindowStarts);
    Hits hits(random.Between(0, 200));
    for (DictionaryHit& hit : hits) {
      hit.start = random.Between(from, to - 1);
      hit.entry = random.Between(0, 50);
    }
    Hits expected = hits;
    std::ranges::sort(expected);
    SortHits(hits, from, to);
    ASSERT_EQ(hits, expected);
  }
}

}  // namespace
}  // namespace mpcmatch::test
