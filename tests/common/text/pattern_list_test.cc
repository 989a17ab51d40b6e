#include "common/text/pattern_list.h"

#include <unistd.h>

#include "tests/common/text/list_samples.h"

namespace mpcmatch::test {
namespace {

using PatternListTest = ListTest;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;

TEST_F(PatternListTest, KeepsOrderNamesAndOrigins) {
  Write("p", "\nx\r\n\ry\n");
  Write("p.fa", ";note\r\n>a b\r\nGA\r\nTT\r\n\r\n>\r\nCC\r\n");
  Write("p.csv", "sep=,\n\"two\nlines\",AC\nb,GT\n");
  PatternList list;
  for (const char* path : {"p", "p.fa", "p.csv"}) {
    ASSERT_TRUE(list.Add("e").ok());
    ASSERT_TRUE(list.Read(path, {}).ok());
  }
  std::vector<std::string> rows;
  for (size_t i = 0; i < list.size(); ++i) {
    rows.push_back(Cat(list.Name(i), "|", list.patterns()[i], "|", list.Origin(i)));
  }
  EXPECT_THAT(rows, ElementsAre("e|e|", "x|x|p: line 2", "y|y|p: line 4", "e|e|",
                                "a|GATT|p.fa: line 2", "CC|CC|p.fa: line 6", "e|e|",
                                "two\nlines|AC|p.csv: line 2", "b|GT|p.csv: line 4"));
}

TEST_F(PatternListTest, KeepsViewsAcrossMovesAndAdditions) {
  Write("p.tsv", "n\tAC\n");
  PatternList list;
  ASSERT_TRUE(list.Add("e").ok());
  ASSERT_TRUE(list.Read("p.tsv", {}).ok());
  const std::vector<std::string_view> views = {list.patterns()[0], list.patterns()[1],
                                               list.Name(1)};
  PatternList moved = std::move(list);
  for (int i = 0; i < 100; ++i) {
    ASSERT_TRUE(moved.Add("more").ok());
    ASSERT_TRUE(moved.Read("p.tsv", {}).ok());
  }
  EXPECT_THAT(views, ElementsAre("e", "AC", "n"));
  EXPECT_EQ(views[0].data(), moved.patterns()[0].data());
  EXPECT_EQ(views[2].data(), moved.Name(1).data());
}

TEST_F(PatternListTest, UnpacksAndDecodes) {
  EXPECT_EQ(Read("P.CSV.GZ", Gzip(Encode("EcoRI,GAATTC\r\nBamHI,GGATCC", "UTF-16"))), kSites);
  EXPECT_EQ(Read("p", "caf\xE9", {.encoding = "latin1"}), "[café]");
  EXPECT_EQ(Read("p", "café", {.encoding = "latin1"}), "[café]");
  EXPECT_EQ(Read("p", std::string(kHeadSize, '\n') + "caf\xE9", {.encoding = "latin1"}), "[café]");
  EXPECT_THAT(Read("p", Gzip("some pattern").substr(0, 16)), IsRefusal("truncated"));
  EXPECT_THAT(ReadPath("nowhere"), IsRefusal("nowhere"));
}

TEST_F(PatternListTest, WarnsOfACodePage) {
  EXPECT_THAT(Read("p", "a\ncaf\xE9"),
              Warns("[a][caf\xE9]", "p: line 2: \"caf\\xe9\" is not valid UTF-8"));
  EXPECT_THAT(Read("p.csv", "caf\xE9,x"), HasSubstr("--encoding"));
  EXPECT_EQ(Read("p.csv", "a,x\xA0,caf\xE9"), "[a=x]");
  EXPECT_EQ(Read("p", "caf\xE9", {.raw_text = true}), "[caf\xE9]");
}

TEST_F(PatternListTest, RefusesAListWithoutPatterns) {
  for (const char* path : {"p", "p.fa", "p.csv"}) {
    for (const char* bytes : {"", "\uFEFF", " \n\t\r\n"}) {
      EXPECT_THAT(Read(path, bytes), IsRefusal(Cat(path, ": the list has no pattern")));
    }
  }
  EXPECT_THAT(Read("p.csv", "name,seq\n,\n"), IsRefusal("no pattern"));
}

TEST_F(PatternListTest, TakesAPatternOfManyBuffers) {
  const std::string pattern(5 * kMiB, 'A');
  EXPECT_TRUE(Read("p", Cat(pattern, "\nb")) == Cat("[", pattern, "][b]"));
  EXPECT_TRUE(Read("p", Cat(">a\n", pattern, "\n>b\nC")) == Cat("[a=", pattern, "][b=C]"));
  EXPECT_TRUE(Read("p.csv", Cat("a,", pattern, "\nb,C")) == Cat("[a=", pattern, "][b=C]"));
}

TEST_F(PatternListTest, LimitsTheNumberOfPatterns) {
  std::string lines;
  for (uint64_t i = 1; i < kMaxPatterns; ++i) lines += "a\n";
  Write("p", lines);
  Write("two", "a\nb\n");
  Write("two.csv", "a\nb\n");
  PatternList list;
  ASSERT_TRUE(list.Read("p", {}).ok());
  for (const char* path : {"two", "two.csv"}) {
    EXPECT_THAT(Cat(list.Read(path, {}).message()),
                HasSubstr("line 2: the patterns are past the limit of 10000000"));
  }
  EXPECT_EQ(list.size(), kMaxPatterns - 1);
}

TEST_F(PatternListTest, LimitsTheSizeOfAllPatterns) {
  Write("p", "");
  ASSERT_EQ(truncate("p", kMaxPatternSize), 0);
  PatternList list;
  ASSERT_TRUE(list.Add("a").ok());
  EXPECT_THAT(Cat(list.Read("p", {}).message()),
              EndsWith("limit of 1 GiB in all; split them over several searches"));
}

}  // namespace
}  // namespace mpcmatch::test
