#include "common/kernels/kmp.h"

#include <gtest/gtest.h>

#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

TEST(Kmp, MarksEveryStartOfEverySmallLiteralInFoldedText) {
  for (const std::string& source : AllStrings({"a", "b"}, 1, 5)) {
    const Pattern pattern = MustParse(source, {.ignore_case = true});
    const KmpMatcher matcher(pattern.outline.alphabet, pattern.elements);
    for (const std::string& text : AllStrings({"a", "B"}, 9, 9)) {
      uint64_t expected = 0;
      for (const Match& match : ReferenceMatches(pattern, text)) expected |= 1U << match.start;
      uint64_t starts = 0;
      matcher.Mark(text, {&starts, 1});
      ASSERT_EQ(starts, expected) << source << " in " << text;
    }
  }
}

}  // namespace
}  // namespace mpcmatch::test
