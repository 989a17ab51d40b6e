#include "tests/common/text/list_samples.h"

namespace mpcmatch::test {
namespace {

using PlainListTest = ListTest;

TEST_F(PlainListTest, TakesEachLineAsItIs) {
  EXPECT_EQ(Read("p", "\uFEFFa b \r\n\r\n \t\n#c\r>d\n\u00A0\n\uFEFF e,f\n\x1A"),
            "[a b ][#c][>d][ e,f]");
  EXPECT_EQ(Read("p", "4D\t5A\n90\t00 \n", {.syntax = Syntax::kHex}), "[4D\t5A][90\t00 ]");
  EXPECT_EQ(Read("p", "WARN \nattack \nACGT{1,3}ACGT\n"), "[WARN ][attack ][ACGT{1,3}ACGT]");
}

TEST_F(PlainListTest, WarnsOfBlanksAroundBases) {
  EXPECT_THAT(Read("p", "GAATTC\nGGATCC \n"), Warns("[GAATTC][GGATCC ]", "p: line 2: the blanks"));
}

TEST_F(PlainListTest, WarnsOfOtherKinds) {
  EXPECT_THAT(Read("p", "a,GAATTC\n"), Warns("[a,GAATTC]", "p: line 1: this looks like a row"));
  EXPECT_THAT(Read("p", "a\tb\nc\td\n"), Warns("[a\tb][c\td]", "p: line 1: this looks like a row"));
  EXPECT_THAT(Read("p", ">a\nerror\n>b\nfull\n"),
              Warns("[>a][error][>b][full]", "p: line 1: this looks like a FASTA header"));
}

}  // namespace
}  // namespace mpcmatch::test
