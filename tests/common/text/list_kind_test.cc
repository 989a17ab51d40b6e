#include "common/text/list_kind.h"

#include "tests/common/text/list_samples.h"

namespace mpcmatch::test {
namespace {

using namespace std::string_literals;
using ListKindTest = ListTest;

TEST_F(ListKindTest, KnowsFastaByItsContent) {
  EXPECT_EQ(ReadPath(Pipe(">EcoRI\nGAA\nTTC\n>BamHI\nGGATCC\n")), kSites);
  EXPECT_EQ(Read("p.txt", ">a\nga?{2}t[ac]\n"), "[a=ga?{2}t[ac]]");
  EXPECT_EQ(Read("p.txt", ">a\nMKVLE\nQP\n"), "[a=MKVLEQP]");
  EXPECT_THAT(Read("p", "Sites\n>EcoRI\nGAATTC\n>BamHI\nGGATCC\n"), Warns(kSites, "p: ignoring 1"));
}

TEST_F(ListKindTest, TakesWordsBelowAPromptAsLines) {
  EXPECT_EQ(Read("p", ">prompt\nerror\nfatal\n"), "[>prompt][error][fatal]");
  EXPECT_EQ(Read("p", ">>>\nERROR\n"), "[>>>][ERROR]");
  EXPECT_EQ(Read("p", ">a\n>b\n"), "[>a][>b]");
}

TEST_F(ListKindTest, KnowsATableByItsHeader) {
  EXPECT_EQ(ReadPath(Pipe("Name\tPattern\nfull\tno space\n")), "[full=no space]");
  EXPECT_EQ(Read("p.txt", "Sites\nEnzyme,Seq\nEcoRI,GAATTC\nBamHI,GGATCC\n"), kSites);
  EXPECT_EQ(Read("p.txt", "sep=;\nEcoRI;GAATTC\nBamHI;GGATCC\n"), kSites);
  EXPECT_EQ(Read("p.txt", "sequence, not set\nx, y\n"), "[sequence, not set][x, y]");
}

TEST_F(ListKindTest, RefusesFilesThatAreNoLists) {
  EXPECT_THAT(Read("p.xlsx", "PK\3\4\x14\0"s), IsRefusal("workbook"));
  EXPECT_THAT(Read("p", "alpha\nb\0eta\n"s), IsRefusal("p: line 2: it has a NUL"));
  EXPECT_EQ(Read("p", "a\0b"s, {.syntax = Syntax::kFixed, .raw_text = true}), "[a\0b]"s);
  EXPECT_THAT(Read("p", "@r\nACGT\n+\nIIII\n"), IsRefusal("FASTQ"));
  EXPECT_THAT(Read("p.fa", "ACGT\nACGT\n"), IsRefusal("has no header"));
}

TEST(LooksLikeBasesTest, TellsBasesFromWords) {
  for (const char* text : {"GATC", "gaauuc", "GTGYCAGCMGCCGCGGTAA", "GAA TTC"}) {
    EXPECT_TRUE(LooksLikeBases(text)) << text;
  }
  for (const char* text : {"", "cat", "data", "WARN", "standard", "12345", "EcoRI"}) {
    EXPECT_FALSE(LooksLikeBases(text)) << text;
  }
}

}  // namespace
}  // namespace mpcmatch::test
