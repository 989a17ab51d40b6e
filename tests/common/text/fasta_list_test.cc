#include "tests/common/text/list_samples.h"

namespace mpcmatch::test {
namespace {

using FastaListTest = ListTest;

TEST_F(FastaListTest, NamesEachSequence) {
  EXPECT_EQ(Read("p.fa", ">EcoRI x\nGAA\nTTC\n>BamHI\rGGA TCC"), kSites);
}

TEST_F(FastaListTest, ReportsRecordsWithoutASequence) {
  EXPECT_THAT(Read("p.fa", ">a\nAC\n>b\n>c\n"),
              Warns("[a=AC]", "p.fa: line 3: \"b\" has no pattern and is skipped, with 1 more"));
  EXPECT_THAT(Read("p.fa", ">a\n"), IsRefusal("line 1: \"a\" has no pattern"));
}

TEST_F(FastaListTest, GoesOnBelowRecordsOfOneLine) {
  EXPECT_THAT(Read("p.fa", ">a x\r\nAC\r\n>b\nG\nT\n>c\n>d\nA;note"),
              Warns("[a=AC][b=GT][d=A]", "p.fa: line 6: \"c\""));
}

TEST_F(FastaListTest, CountsLinesInRecordsOfOneLine) {
  EXPECT_EQ(Read("p.fa", ">EcoRI x\r\nGAATTC\r\n>BamHI\r\nGGATCC\r\n\r\n"), kSites);
  PatternList list;
  ASSERT_TRUE(list.Read("p.fa", {}).ok());
  EXPECT_EQ(list.Origin(1), "p.fa: line 3");
}

TEST_F(FastaListTest, CountsLinesAcrossBuffers) {
  std::string text;
  for (int i = 0; i < 50'000; ++i) text += ">name\r\nACGT\r\nACG\r\n";
  Write("p", text);
  PatternList list;
  ASSERT_TRUE(list.Read("p", {}).ok());
  EXPECT_EQ(list.Origin(49'999), "p: line 149998");
}

}  // namespace
}  // namespace mpcmatch::test
