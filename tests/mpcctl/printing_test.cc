#include <unistd.h>

#include <functional>

#include <gtest/gtest.h>

#include "common/base/file.h"
#include "common/base/utf8.h"
#include "mpcctl/output/printer.h"
#include "tests/support/random.h"

namespace mpcmatch {
namespace {

using namespace std::string_literals;  // NOLINT(google-build-using-namespace)

TEST(Escape, FieldsLoseEveryControlAndKeepUtf8) {
  EXPECT_EQ(Escape("a\tb\nc\rd\0e\x1b[0m\x7f\f"s), R"(a\tb\nc\rd\x00e\x1b[0m\x7f\x0c)");
  EXPECT_EQ(Escape("é\u00a0€😀 C:\\dir \"q\""), "é\u00a0€😀 C:\\dir \"q\"");
  EXPECT_EQ(Escape("\xc2\x9b\xc2\x85"), R"(\xc2\x9b\xc2\x85)");
}

TEST(Escape, InvalidUtf8IsShownByteByByte) {
  EXPECT_EQ(Escape("\xff"), R"(\xff)");
  EXPECT_EQ(Escape("\xe2\x82x"), R"(\xe2\x82x)");
  EXPECT_EQ(Escape("\xc0\xaf"), R"(\xc0\xaf)");          // Overlong.
  EXPECT_EQ(Escape("\xed\xa0\x80"), R"(\xed\xa0\x80)");  // A surrogate.
}

TEST(Escape, Json) {
  EXPECT_EQ(Escape("\"\\\t\x1b\x7f\xc2\x9b\xffé", Escaping::kJson),
            R"(\"\\\t\u001b\u007f\u009b\\xffé)");
}

TEST(Escape, LinesKeepWhatIsHarmless) {
  const std::string line = "\t\f\xe9 \x1b\r\b\xc2\x9b";
  EXPECT_EQ(Escape(line, Escaping::kPipedLine), "\t\f\xe9 "s + R"(\x1b\r\x08\xc2\x9b)");
  EXPECT_EQ(Escape(line, Escaping::kTerminalLine), "\t"s + R"(\x0c\xe9 \x1b\r\x08\xc2\x9b)");
}

TEST(Escape, EveryByteIsTreatedAlikeAtEveryPlaceInAWord) {
  for (const Escaping style : {Escaping::kField, Escaping::kJson, Escaping::kPipedLine}) {
    for (int value = 0; value < 256; ++value) {
      const std::string byte(1, static_cast<char>(value));
      const std::string alone = Escape(byte, style);
      ASSERT_LE(alone.size(), kMaxEscapeGrowth);
      for (size_t place = 0; place < 17; ++place) {
        const std::string before(place, '~');
        const std::string after(16 - place, ' ');
        ASSERT_EQ(Escape(Cat(before, byte, after), style), Cat(before, alone, after)) << value;
      }
    }
  }
}

TEST(Escape, ThePlainPrefixEndsAtTheFirstByteThatMayChange) {
  for (const Escaping style :
       {Escaping::kField, Escaping::kJson, Escaping::kTerminalLine, Escaping::kPipedLine}) {
    for (int value = 0; value < 256; ++value) {
      const std::string byte(1, static_cast<char>(value));
      const bool plain = value < 0x80 && value != '\f' && Escape(byte, style) == byte;
      for (const size_t place : {0, 1, 127, 128, 255, 299}) {
        const std::string text = std::string(300, 'a').replace(place, 1, byte);
        ASSERT_EQ(PlainPrefixSize(text, style), plain ? text.size() : place) << value;
      }
    }
  }
}

TEST(Escape, RandomBytesGiveValidUtf8WithoutControls) {
  test::Random random;
  for (int trial = 0; trial < 2000; ++trial) {
    const std::string escaped = Escape(random.String("ab\x1b\n\xc2\x9b\xe2\x82\xac\xf0\x9f", 12));
    Utf8Validator validator;
    validator.Feed(escaped);
    ASSERT_TRUE(validator.valid()) << escaped;
    ASSERT_EQ(escaped.find_first_of("\x1b\n"), std::string::npos) << escaped;
    ASSERT_EQ(escaped.find("\xc2\x9b"), std::string::npos) << escaped;
  }
}

TEST(Abbreviate, CutsBetweenCharacters) {
  EXPECT_EQ(Abbreviate("abc", 3), "abc");
  EXPECT_EQ(Abbreviate("abcd", 3), "abc…");
  EXPECT_EQ(Abbreviate("a😀b", 4), "a…");
  EXPECT_EQ(Abbreviate("a😀b", 5), "a😀…");
}

struct GivenMatch {
  std::string name;
  uint64_t line;
  uint64_t start;
  uint64_t end;
  std::string text;
  char strand = 0;  // Zero for a search of the plus strand alone.
};

v1::MatchBatch BatchOf(const std::vector<GivenMatch>& matches) {
  v1::MatchBatch batch;
  for (const GivenMatch& match : matches) {
    if (batch.names().empty() || *batch.names().rbegin() != match.name) batch.add_names(match.name);
    batch.add_name_indexes(batch.names_size() - 1);
    if (match.line != 0) batch.add_lines(match.line);
    batch.add_starts(match.start);
    batch.add_ends(match.end);
    if (match.strand != 0) batch.add_minus(match.strand == '-');
    batch.add_text_sizes(match.text.size());
    batch.mutable_texts()->append(match.text);
  }
  return batch;
}

std::string Capture(const std::function<void(Output&)>& write) {
  const File file = *File::Temporary(testing::TempDir());
  Output output(file.descriptor(), "the test's file");
  write(output);
  EXPECT_TRUE(output.Flush().ok());
  lseek(file.descriptor(), 0, SEEK_SET);
  return *file.ReadAll();
}

std::string MatchRows(const PrintOptions& options, const std::vector<GivenMatch>& matches) {
  return Capture([&](Output& output) {
    const auto printer = MakeMatchPrinter(options, output);
    printer->Begin();
    printer->Print(BatchOf(matches));
  });
}

TEST(MatchPrinter, Tsv) {
  EXPECT_EQ(MatchRows({}, {{"a\tb", 7, 0, 2, "x\n"}, {"c", 1, 1ULL << 40, (1ULL << 40) + 1, "y"}}),
            "a\\tb:7\t0\t2\tx\\n\nc:1\t1099511627776\t1099511627777\ty\n");
  EXPECT_EQ(MatchRows({}, {{"s", 0, 1, 3, "AC", '+'}, {"s", 0, 1, 3, "AC", '-'}}),
            "s\t1\t3\tAC\t+\ns\t1\t3\tAC\t-\n");
}

TEST(MatchPrinter, MarksOnlyATextThatWasCut) {
  EXPECT_EQ(MatchRows({}, {{"s", 0, 0, 9, "ab\xc3"}, {"s", 0, 0, 3, "ab\xc3"}}),
            "s\t0\t9\tab…\ns\t0\t3\tab\\xc3\n");
}

TEST(MatchPrinter, BedShowsThePattern) {
  const std::string pattern = "\t" + std::string(100, 'A');
  EXPECT_EQ(MatchRows({.format = RowFormat::kBed, .patterns = PatternNames(pattern)},
                      {{"s", 0, 4, 105, ""}}),
            Cat("s\t4\t105\t\\t", std::string(79, 'A'), "…\t0\t+\n"));
}

TEST(MatchPrinter, Jsonl) {
  EXPECT_EQ(
      MatchRows({.format = RowFormat::kJsonl}, {{"\"f\"", 2, 0, 2, "\\\xff", '-'}}),
      R"({"record":"\"f\":2","start":0,"end":2,"strand":"-","match":"\\\\xff","file":"\"f\""})"
      "\n");
}

TEST(MatchPrinter, SeqkitReadsAMatchOnItsOwnStrand) {
  const std::string header = "seqID\tpatternName\tpattern\tstrand\tstart\tend\tmatched\n";
  const std::vector<GivenMatch> matches = {{"s", 0, 0, 3, "GTt", '+'}, {"s", 0, 5, 8, "aAC", '-'}};
  PrintOptions options = {.format = RowFormat::kSeqkit, .patterns = PatternNames("GTT")};
  EXPECT_EQ(MatchRows(options, {}), header);
  EXPECT_EQ(MatchRows(options, matches),
            header + "s\tGTT\tGTT\t+\t1\t3\tGTt\ns\tGTT\tGTT\t-\t6\t8\tGTt\n");
  options.lower_case = true;
  EXPECT_EQ(MatchRows(options, {matches[1]}), header + "s\tGTT\tgtt\t-\t6\t8\tgtt\n");
  EXPECT_EQ(
      MatchRows({.format = RowFormat::kSeqkit, .patterns = PatternNames("GUU")}, {matches[1]}),
      header + "s\tGUU\tGUU\t-\t6\t8\tGUu\n");
}

TEST(MatchPrinter, RowsMayOutgrowTheBuffer) {
  const std::string controls(100'000, '\x01');
  const GivenMatch match = {controls, 0, 0, controls.size(), controls};
  const std::string row = Cat(Escape(controls), "\t0\t100000\t", Escape(controls), "\n");
  EXPECT_TRUE(MatchRows({}, {match, match}) == row + row);
}

// Prints a line that arrives as its first `cut` bytes and then the rest.
std::string RecordInParts(const PrintOptions& options, GivenMatch match, size_t cut) {
  v1::LinePart rest;
  rest.set_data(match.text.substr(cut));
  rest.set_last(true);
  match.text.resize(cut);
  v1::MatchBatch batch = BatchOf({match});
  batch.set_last_text_continues(true);
  return Capture([&](Output& output) {
    const auto printer = MakeRecordPrinter(options, output);
    printer->Print(batch);
    printer->Continue(rest);
  });
}

std::string RecordRows(const PrintOptions& options, const std::vector<GivenMatch>& matches) {
  return Capture([&](Output& out) { MakeRecordPrinter(options, out)->Print(BatchOf(matches)); });
}

TEST(RecordPrinter, PrintsLinesOrNames) {
  EXPECT_EQ(RecordRows({}, {{"a\n", 3, 0, 1, "\tx\x1b"}, {"b", 1, 0, 1, "y"}}),
            "a\\n:3:\tx\\x1b\nb:1:y\n");
  EXPECT_EQ(RecordRows({.color = true}, {{"chr1", 0, 5, 9, ""}}), "chr1\n");
  EXPECT_EQ(RecordRows({.format = RowFormat::kJsonl}, {{"chr1", 0, 5, 9, ""}}),
            "{\"record\":\"chr1\",\"file\":\"chr1\"}\n");
}

TEST(RecordPrinter, ALineMayBeCutAnywhere) {
  const GivenMatch match = {"f", 1, 0, 1, "a€\xc2\x9b😀\xe2"};
  for (size_t cut = 0; cut <= match.text.size(); ++cut) {
    EXPECT_EQ(RecordInParts({}, match, cut), "f:1:a€\\xc2\\x9b😀\xe2\n") << cut;
    EXPECT_EQ(RecordInParts({.format = RowFormat::kJsonl}, match, cut),
              R"({"record":"f:1","text":"a€\u009b😀\\xe2","file":"f"})"
              "\n");
  }
}

TEST(RecordPrinter, ColorsWholeCharacters) {
  const PrintOptions options = {.terminal = true, .color = true};
  EXPECT_EQ(RecordRows(options, {{"f", 1, 2, 6, "a€b€c"}}), "f:1:a\x1b[1;31m€b€\x1b[0mc\n");
  EXPECT_EQ(RecordInParts(options, {"f", 1, 1, 3, "wxyz"}, 2),
            "f:1:w\x1b[1;31mx\x1b[0m\x1b[1;31my\x1b[0mz\n");
}

TEST(CheckBatch, RefusesColumnsThatDoNotFit) {
  const v1::MatchBatch sound = BatchOf({{"f", 1, 0, 1, "a", '+'}, {"f", 2, 0, 1, "b", '+'}});
  EXPECT_TRUE(CheckBatch(sound, 1).ok());
  const std::vector<std::function<void(v1::MatchBatch&)>> faults = {
      [](auto& batch) { batch.add_ends(1); },
      [](auto& batch) { batch.add_lines(1); },
      [](auto& batch) { batch.add_minus(true); },
      [](auto& batch) { batch.clear_name_indexes(); },
      [](auto& batch) { batch.set_name_indexes(1, 1); },
      [](auto& batch) { batch.set_text_sizes(0, 2); }};
  for (const auto& fault : faults) {
    v1::MatchBatch batch = sound;
    fault(batch);
    EXPECT_FALSE(CheckBatch(batch, 1).ok());
  }
}

}  // namespace
}  // namespace mpcmatch
