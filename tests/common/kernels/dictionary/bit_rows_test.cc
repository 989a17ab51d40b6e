#include "common/kernels/dictionary/bit_rows.h"

#include "tests/common/kernels/dictionary/entries.h"

namespace mpcmatch::test {
namespace {

MPC_TEST_ON_EVERY_TARGET(BitRows);

TEST_P(BitRows, AreRightAtEveryWidthWithPairsAndWithout) {
  for (const size_t count : {1, 65, 512, 513, 1025, 4096}) {
    for (const char* letters : {"abtu?#%", "abcdefghijklmnopqrstuvwxyz\xff?????#%"}) {
      const size_t depth = random_.OneIn(2) ? kMaxBitRowsDepth : random_.Between(3, 9);
      Entries entries(RandomSources(random_, count, letters, count < 100 ? 1 : 3, depth),
                      static_cast<Folding>(random_.Between(0, 2)));
      const auto group = CompileBitRows(entries.list(), entries.All());
      CheckGroup(entries, **group, entries.TextFor(random_, "abcU", random_.Between(1, 400)),
                 random_);
    }
  }
}

}  // namespace
}  // namespace mpcmatch::test
