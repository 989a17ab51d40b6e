#include "common/text/table_layout.h"

#include "tests/common/text/list_samples.h"

namespace mpcmatch::test {
namespace {

using TableLayoutTest = ListTest;

TEST_F(TableLayoutTest, FindsTheSeparator) {
  for (const char* path : {"p.csv", "p.tsv"}) {
    for (const char* separator : {"\t", ";", ","}) {
      EXPECT_EQ(Read(path, Cat("a", separator, "x y\nb", separator, "z\n")), "[a=x y][b=z]");
    }
  }
  EXPECT_EQ(Read("p.csv", "sep=|\r\na|b,c\r\n"), "[a=b,c]");
}

TEST_F(TableLayoutTest, LeavesOtherSeparatorsInTheirCells) {
  EXPECT_EQ(Read("p.csv", "a;x{1,3}\nb;y{2,}\n"), "[a=x{1,3}][b=y{2,}]");
  EXPECT_EQ(Read("p.csv", "a, left;GAATTC\n"), "[a, left=GAATTC]");
  EXPECT_EQ(Read("p.csv", "a;b,GAATTC\n"), "[a;b=GAATTC]");
  EXPECT_EQ(Read("p.csv", "a,\"x;y\"\n"), "[a=x;y]");
  EXPECT_EQ(Read("p.tsv", "a\tx,y;z\n"), "[a=x,y;z]");
  EXPECT_THAT(Read("p.csv", "a;b,c\n"), Warns("[a=b,c]", "p.csv: line 1: both"));
}

TEST_F(TableLayoutTest, TakesOneColumn) {
  EXPECT_EQ(Read("p.csv", "x{1,3}\n\"a,b\"\n c \n"), "[x{1,3}][a,b][c]");
  EXPECT_EQ(Read("p.csv", "Pattern\na, b\nc, d\n"), "[a, b][c, d]");
  EXPECT_EQ(Read("p.tsv", "a, b\nc\nd\n"), "[a, b][c][d]");
  EXPECT_EQ(Read("p.csv", "a;;\n;;\nb;;\n"), "[a][b]");
  EXPECT_EQ(Read("p.csv", "a\n,\nb,\n"), "[a][b]");
}

}  // namespace
}  // namespace mpcmatch::test
