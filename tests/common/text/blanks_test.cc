#include "common/text/blanks.h"

#include <gtest/gtest.h>

namespace mpcmatch::test {
namespace {

TEST(BlanksTest, TrimsWhatCannotBeSeen) {
  EXPECT_EQ(WithoutBlanks("\uFEFF \u00A0a b\u200B\t\u202F\x1A"), "a b");
  EXPECT_EQ(WithoutBlanks("\xA0x\xA0"), "x");
  EXPECT_TRUE(IsBlank(""));
  EXPECT_TRUE(IsBlank(" \u3000\r\n"));
}

TEST(BlanksTest, KeepsACharacterThatEndsLikeANoBreakSpace) {
  EXPECT_EQ(WithoutBlanks("voilà"), "voilà");
}

}  // namespace
}  // namespace mpcmatch::test
