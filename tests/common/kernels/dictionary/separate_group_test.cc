#include "common/kernels/dictionary/separate_group.h"

#include "tests/common/kernels/dictionary/entries.h"

namespace mpcmatch::test {
namespace {

TEST(SeparateGroup, IsRightInTextsOfEverySmallSize) {
  Random random;
  for (size_t size = 0; size < 150; ++size) {
    Entries entries(RandomSources(random, 8, "aabu?#%", 1, 10), static_cast<Folding>(size % 3));
    const auto group = CompileSeparateGroup(entries.list(), entries.All());
    CheckGroup(entries, **group, entries.TextFor(random, "abc", size), random);
  }
}

}  // namespace
}  // namespace mpcmatch::test
