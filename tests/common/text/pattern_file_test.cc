#include "common/text/pattern_file.h"

#include <unistd.h>

#include "common/pattern/pattern.h"
#include "tests/support/samples.h"

namespace mpcmatch::test {
namespace {

using namespace std::string_literals;

class PatternFileTest : public InScratchFolder {
 protected:
  static std::string ReadPath(const std::string& path, const PatternFileOptions& options = {}) {
    const auto contents = ReadPatternFile(path, options);
    return contents.ok() ? std::string(contents->bytes)
                         : Cat("error: ", contents.status().message());
  }

  static std::string Read(std::string_view bytes, const PatternFileOptions& options = {}) {
    Write("p", bytes);
    return ReadPath("p", options);
  }
};

TEST_F(PatternFileTest, DropsOneLineEnd) {
  for (const char* bytes : {" a?b ", " a?b \n", " a?b \r\n", " a?b \r"}) {
    EXPECT_EQ(Read(bytes), " a?b ");
  }
  EXPECT_EQ(Read(">prompt\n"), ">prompt");
  EXPECT_EQ(Read(""), "");
  EXPECT_EQ(ReadPath(Pipe("ab\n")), "ab");
}

TEST_F(PatternFileTest, IgnoresBlankLinesAfterThePattern) {
  EXPECT_EQ(Read("ab \n\n \t\r\n\u00A0"), "ab ");
  EXPECT_EQ(Read(">prompt\n\n \n"), ">prompt");
  EXPECT_EQ(Read(" \n\n"), " ");
}

TEST_F(PatternFileTest, TakesTheSequenceOfOneRecord) {
  EXPECT_EQ(Read(">probe 1\r\nGA?{2}\r\nT+ [AC]\r\n\r\n"), "GA?{2}T+[AC]");
  EXPECT_EQ(Read("\n;note\n>probe\nGA\nTT\n", {.syntax = Syntax::kFixed}), "GATT");
}

TEST_F(PatternFileTest, RefusesSeveralPatterns) {
  EXPECT_THAT(Read("a\nb\n"), IsRefusal("several lines; use -f"));
  EXPECT_THAT(Read("a\n\nb"), IsRefusal("p: --pattern-file takes one pattern"));
  EXPECT_THAT(Read("a\rb"), IsRefusal("several lines"));
  EXPECT_THAT(Read(">x\nGA\n>y\nTT\n"), IsRefusal("several FASTA records; use -f"));
  EXPECT_EQ(Read("4D 5A\n?? 90\n", {.syntax = Syntax::kHex}), "4D 5A\n?? 90");
  EXPECT_THAT(ReadPath("nowhere"), IsRefusal("nowhere"));
}

TEST_F(PatternFileTest, UnpacksAndDecodes) {
  EXPECT_EQ(Read(Xz(Encode("naïve\r\n", "UTF-16"))), "naïve");
  EXPECT_EQ(Read("\uFEFFnaïve"), "naïve");
  EXPECT_EQ(Read("caf\xE9", {.encoding = "latin1"}), "café");
  EXPECT_EQ(Read("café", {.encoding = "latin1"}), "café");
  EXPECT_THAT(Read(Gzip("some pattern").substr(0, 16)), IsRefusal("truncated"));
}

TEST_F(PatternFileTest, IsExactForFixedPatternsOnRawText) {
  for (const std::string& bytes : {"\uFEFFa\r\nb\n"s, ">x\nGA\n"s, Gzip("a")}) {
    EXPECT_EQ(Read(bytes, {.syntax = Syntax::kFixed, .raw_text = true}), bytes);
  }
}

TEST_F(PatternFileTest, KeepsALargePatternOffTheHeap) {
  const std::string pattern(5 * kMiB, 'A');
  for (const std::string& bytes : {pattern + "\n", ">x\n" + pattern, Zstd(pattern)}) {
    Write("p", bytes);
    const Spool::Contents contents = ReadPatternFile("p").value();
    EXPECT_TRUE(contents.bytes == pattern);
    EXPECT_NE(contents.mapping, nullptr);
  }
}

TEST_F(PatternFileTest, RefusesAFilePastTheLimit) {
  Write("p", "");
  ASSERT_EQ(truncate("p", kMaxPatternSize + 3), 0);
  EXPECT_THAT(ReadPath("p"), IsRefusal("limit of 1 GiB"));
  EXPECT_THAT(ReadPath("p", {.syntax = Syntax::kFixed, .raw_text = true}), IsRefusal("limit"));
}

}  // namespace
}  // namespace mpcmatch::test
