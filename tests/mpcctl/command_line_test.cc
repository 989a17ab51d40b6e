#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <gtest/gtest.h>

#include "common/base/suggest.h"
#include "mpcctl/arguments/arguments.h"
#include "mpcctl/output/progress.h"
#include "mpcctl/output/reports.h"
#include "mpcctl/output/table.h"

namespace mpcmatch {
namespace {

absl::StatusOr<Arguments> ParseWords(std::vector<std::string> words) {
  const std::vector<const Flag*> known = {&flag::kCount,  &flag::kIgnoreCase, &flag::kLimit,
                                          &flag::kStrand, &flag::kTimeout,    &flag::kBlockSize};
  return Arguments::Parse(std::move(words), known);
}

std::string ParseError(std::vector<std::string> words) {
  return std::string(ParseWords(std::move(words)).status().message());
}

TEST(Arguments, OperandsArriveIntactAmongFlags) {
  const Arguments arguments =
      *ParseWords({"", "-ci", "[a,b]", "--limit=3", "++", "-", "--", "-x", "--", "--strand"});
  EXPECT_EQ(arguments.operands(),
            (std::vector<std::string>{"", "[a,b]", "++", "-", "-x", "--", "--strand"}));
  EXPECT_TRUE(arguments.Has(flag::kCount) && arguments.Has(flag::kIgnoreCase));
  EXPECT_FALSE(arguments.Has(flag::kStrand));
  EXPECT_EQ(*arguments.Number(flag::kLimit, 0, 9), 3U);
}

TEST(Arguments, ErrorsNameTheFlag) {
  EXPECT_EQ(ParseError({"a", "--limti=3"}), R"(unknown flag "--limti"; did you mean --limit?)");
  EXPECT_EQ(ParseError({"-count"}), R"(unknown flag "-count"; did you mean --count?)");
  EXPECT_EQ(ParseError({"--limit"}), "--limit needs a value: N");
  EXPECT_EQ(ParseError({"--limit=", "3"}), "--limit needs a value: N");
  EXPECT_EQ(ParseError({"--count=3"}), "--count takes no value");
  EXPECT_EQ(ParseError({"--strand", "bth"}),
            R"(--strand: "bth" is not one of plus, minus, both; did you mean both?)");
  EXPECT_EQ(ParseError({"--limit=1", "--limit=2"}),
            R"(--limit is given twice, as "1" and as "2"; keep one)");
}

TEST(Arguments, NumbersSizesAndTimes) {
  for (const char* bad : {"-1", "1.5", "1x", " 1", "10", "18446744073709551616"}) {
    EXPECT_FALSE(ParseWords({"--limit", bad})->Number(flag::kLimit, 0, 9).ok()) << bad;
  }
  EXPECT_EQ(*ParseWords({"--block-size", "64KiB"})->Size(flag::kBlockSize, 1, kMiB), 64 * kKiB);
  for (const char* bad : {"0", "2MiB", "big"}) {
    EXPECT_FALSE(ParseWords({"--block-size", bad})->Size(flag::kBlockSize, 1, kMiB).ok()) << bad;
  }
  for (const auto& [text, milliseconds] : {std::pair{"1.5", 1500}, {"20ms", 20}, {"2m", 120'000}}) {
    EXPECT_EQ(ParseWords({"--timeout", text})->Time(flag::kTimeout)->value().count(), milliseconds);
  }
  for (const char* bad : {"0", "-3", "soon"}) {
    EXPECT_FALSE(ParseWords({"--timeout", bad})->Time(flag::kTimeout).ok()) << bad;
  }
}

void ExpectChoicesInEnumOrder(const Flag& flag, const google::protobuf::EnumDescriptor& values) {
  const std::vector<std::string> choices = flag.Choices();
  ASSERT_EQ(static_cast<int>(choices.size()), values.value_count());
  for (int i = 0; i < values.value_count(); ++i) {
    const std::string name = absl::StrReplaceAll(Cat(flag.name, "_", choices[i]), {{"-", "_"}});
    EXPECT_EQ(absl::AsciiStrToUpper(name), values.FindValueByNumber(i)->name());
  }
}

TEST(Flags, ChoicesFollowTheEnumsOfTheApi) {
  ExpectChoicesInEnumOrder(flag::kStrand, *v1::Strand_descriptor());
  ExpectChoicesInEnumOrder(flag::kAlgorithm, *v1::Algorithm_descriptor());
}

TEST(Nearest, FindsSlipsAndNothingElse) {
  const std::vector<std::string> known = {"submit", "load", "datasets", "hg19", "hg38"};
  EXPECT_EQ(Nearest("sumbit", known), "submit");
  EXPECT_EQ(Nearest("laod", known), "load");
  EXPECT_EQ(Nearest("HG38", known), "hg38");
  EXPECT_EQ(Nearest("hg37", known), "hg38");
  EXPECT_EQ(Nearest("data", known), "datasets");
  EXPECT_EQ(Nearest("mouse", known), std::nullopt);
  EXPECT_EQ(Nearest("", known), std::nullopt);
  EXPECT_EQ(Nearest("load", {}), std::nullopt);
}

TEST(RenderProgress, ShowsRateAndTimeLeft) {
  const ProgressState state = {"loading", kGiB, 4 * kGiB, 32};
  EXPECT_EQ(RenderProgress(state, 80),
            "loading [#####---------------] 25%  1 GiB  32 MiB/s  1:36 left");
  EXPECT_EQ(RenderProgress(state, 50), "loading 25%  1 GiB  32 MiB/s  1:36 left");
  EXPECT_EQ(RenderProgress(state, 12), "loading 25%");
  EXPECT_EQ(RenderProgress({"reading", kMiB, std::nullopt, 2}, 80), "reading 1 MiB  512 KiB/s");
}

TEST(RenderProgress, CopesWithNoProgressAndWithAFileThatGrew) {
  EXPECT_EQ(RenderProgress({"x", 0, 9, 0}, 80), "x [--------------------] 0%  0 B  0 B/s");
  EXPECT_EQ(RenderProgress({"x", 8, 4, 1}, 80),
            "x [####################] 100%  8 B  8 B/s  0:00 left");
}

TEST(RenderTable, AlignsByCharactersAndLeavesNoTrailingSpace) {
  EXPECT_EQ(RenderTable({{"A", "BB", "C"}, {"éé", "", "x"}, {"b", "y", ""}}),
            "A   BB  C\néé      x\nb   y\n");
}

TEST(Reports, TextFromTheClusterIsEscaped) {
  v1::ListJobsResponse list;
  v1::Job& job = *list.add_jobs();
  job.set_id(7);
  job.set_state(v1::JOB_STATE_FAILED);
  job.set_pattern("\x1b\xff");
  job.set_error("a\nb");
  job.set_seconds(0.25);
  EXPECT_EQ(ReportJobs(list, ReportFormat::kTable),
            "ID  STATE   DATASET  ALGORITHM  ROUNDS  MATCHES  TIME    PATTERN   ERROR\n"
            "7   failed  -        -          0       0        250 ms  \\x1b\\xff  a\\nb\n");
  EXPECT_EQ(ReportJobs(list, ReportFormat::kJson),
            R"([{"id":7,"state":"failed","dataset":"","pattern":"\u001b\\xff","algorithm":"",)"
            R"("rounds":0,"matches":0,"attempts":0,"seconds":0.25,"error":"a\nb","owner":""}])"
            "\n");
}

TEST(Reports, StatsCountTheRoundsThatAreNotListed) {
  v1::Summary summary;
  summary.set_round_count(1003);
  summary.add_rounds()->set_name("relay");
  EXPECT_TRUE(ReportStats({}, summary, ReportFormat::kTable).ends_with("and 1002 more\n"));
}

}  // namespace
}  // namespace mpcmatch
