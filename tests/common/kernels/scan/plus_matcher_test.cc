#include "common/kernels/scan/plus_matcher.h"

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

TEST(PlusMatcher, BothAgreeWithTheReference) {
  Random random;
  MemoryBudget memory(kGiB);
  for (int trial = 0; trial < 1500; ++trial) {
    const std::string source =
        random.PatternSource(trial % 2 == 0 ? "+" : "?[+", random.Between(1, trial % 9 ? 6 : 130));
    const Pattern pattern = MustParse(source, {.ignore_case = random.OneIn(2)});
    const Alphabet& alphabet = pattern.outline.alphabet;
    const std::string text = random.TextFor(pattern).sections[0];
    const FoldedRuns runs = FoldedRuns::Of(alphabet, text, 0, text.size());
    std::vector<Span> found;
    for (const MatchStretch& stretch :
         MakePlusMatcher(alphabet, pattern.elements, memory)->FindAll(runs)) {
      for (uint64_t s = stretch.start; s < stretch.limit; ++s)
        found.push_back({s, stretch.EndOf(s)});
    }
    ASSERT_EQ(found, EarliestMatches(pattern, text)) << source << " in " << text;
  }
}

}  // namespace
}  // namespace mpcmatch::test
