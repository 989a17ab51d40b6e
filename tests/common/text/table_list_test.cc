#include "tests/common/text/list_samples.h"

namespace mpcmatch::test {
namespace {

using TableListTest = ListTest;
using testing::HasSubstr;

TEST_F(TableListTest, TakesNameThenPattern) {
  EXPECT_EQ(Read("p.tsv", "EcoRI\tGAATTC\tnote\n\t\nBamHI\u00A0\t GGATCC\n"), kSites);
  EXPECT_EQ(Read("p.csv", ",EcoRI,GAATTC\n,BamHI,GGATCC\n"), kSites);
  EXPECT_EQ(Read("p.csv", "a,x\n,y\n"), "[a=x][y]");
}

TEST_F(TableListTest, FollowsTheHeader) {
  EXPECT_EQ(Read("p.csv",
                 "Order 7;;\r\nWell;Sequence;Name\r\nA1;GAATTC ;EcoRI\r\n;;\r\n"
                 "A2;\"GGATCC\";BamHI\r\nA3;;\r\n"),
            kSites);
  EXPECT_EQ(Read("p.csv", "Date,today\nSEQ,Enzyme\nGAATTC,EcoRI\nGGATCC,BamHI\n"), kSites);
  EXPECT_EQ(Read("p.csv", ",Enzyme,Seq\n,EcoRI,GAATTC\n,BamHI,GGATCC\n"), kSites);
  EXPECT_EQ(Read("p.csv", "id,seq\nEcoRI,GAATTC\n\uFEFFseq,id\nGGATCC,BamHI\n"), kSites);
  EXPECT_EQ(Read("p.csv", "id,name,pattern\n1,a,seq\n2,b,c\n"), "[a=seq][b=c]");
}

TEST_F(TableListTest, ReportsNamesWithoutPatterns) {
  EXPECT_THAT(Read("p.csv", "Sites\nEcoRI,GAATTC\nBamHI,GGATCC\n"),
              Warns(kSites, "p.csv: line 1: \"Sites\" has no pattern"));
  EXPECT_THAT(Read("p.csv", "name,seq\na,\nb,x\n"), Warns("[b=x]", "p.csv: line 2: \"a\" has no"));
}

TEST_F(TableListTest, WarnsOfSignsOfMisreading) {
  const auto warning = [](std::string_view text) {
    return HasSubstr(Cat("warning: p.csv: ", text));
  };
  EXPECT_THAT(Read("p.csv", "Enzyme,Site\nEcoRI,GAATTC\n"), warning("line 1: \"Site\" looks like"));
  EXPECT_THAT(Read("p.csv", "Name,Text\na,b\n"), warning("line 1: \"Text\" looks like"));
  EXPECT_THAT(Read("p.csv", "GAATTC,EcoRI\n"), warning("line 1: column 1 holds a sequence"));
  EXPECT_THAT(Read("p.csv", "a,GAATTC,GGATCC\n"), warning("line 1: column 3 holds a sequence"));
  EXPECT_THAT(Read("p.csv", "a,x\nb,disk, full\n"), warning("line 2: the row has more cells"));
  EXPECT_THAT(Read("p.csv", "a,x{1,3}\nb,y{2,}\n"), warning("line 1: the pattern \"x{1\" seems"));
  EXPECT_THAT(Read("p.csv", "a,\"GAA\nTTC\"\n"), warning("line 1: the line end inside"));
  EXPECT_THAT(Read("p.csv", "a,x\nb,pattern\nc,y\n"), warning("line 2: this row is taken as"));
  EXPECT_THAT(Read("p.csv", "seq,GAATTC\nb,GGATCC\n"), warning("line 1: this row is taken as"));
  EXPECT_THAT(Read("p.csv", "id,seq\na,x\nseq,name\n"),
              warning("line 3: this looks like the header"));
  EXPECT_THAT(Read("p.csv", "seq,pattern\n1,x\n"), warning("line 1: the header has several"));
  EXPECT_THAT(Read("p.csv", "Sequence\nEcoRI,GAATTC\n"), warning("line 2: column 2 holds"));
}

TEST_F(TableListTest, NamesTheLineOfAFault) {
  EXPECT_THAT(Read("p.csv", "a,x\nb,\"y\nc,z\n"), IsRefusal("p.csv: line 2: a cell opens a quote"));
  EXPECT_THAT(Read("p.csv", "a,\"x\" y\n"), IsRefusal("p.csv: line 1: a cell goes on"));
}

}  // namespace
}  // namespace mpcmatch::test
