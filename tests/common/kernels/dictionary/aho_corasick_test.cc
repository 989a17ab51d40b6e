#include "common/kernels/dictionary/aho_corasick.h"

#include "tests/common/kernels/dictionary/entries.h"

namespace mpcmatch::test {
namespace {

TEST(AhoCorasick, AgreesWithANaiveSearch) {
  Random random;
  for (int i = 0; i < 90; ++i) {
    const std::string_view letters = random.OneIn(2) ? "ab" : "abctuAB\x80\xff";
    Entries entries(RandomSources(random, random.Between(1, 40), letters, 1, 12),
                    static_cast<Folding>(i % 3));
    const auto group = CompileAhoCorasick(entries.list(), entries.All());
    CheckGroup(entries, **group, entries.TextFor(random, letters, random.Between(0, 300)), random);
  }
}

TEST(AhoCorasick, FindsEntriesThatCrossTheStretchesItReads) {
  Random random;
  Entries entries(RandomSources(random, 4, "abc", 300, 3000));
  const auto group = CompileAhoCorasick(entries.list(), entries.All());
  CheckGroup(entries, **group, entries.TextFor(random, "abc", 400'000), random);
}

}  // namespace
}  // namespace mpcmatch::test
