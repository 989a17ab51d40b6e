#include "worker/block_reporter.h"

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "common/wire/protocol.h"
#include "tests/support/dense_cursor.h"

namespace mpcmatch::test {
namespace {

// All reports on the machine, merged into one.
cluster::BlockReport ReportOn(DenseSearch& search, cluster::Detail detail,
                              cluster::ReportOptions options = {}) {
  options.set_detail(detail);
  const Cancellation never;
  BlockReporter reporter(search.machine(), search.cursor(), options, never);
  cluster::BlockReport all;
  while (!all.last()) {
    const cluster::BlockReport report = reporter.Next();
    EXPECT_LT(SizeOfReport(report), kMiB);
    all.MergeFrom(report);
  }
  return all;
}

cluster::ReportOptions Judging(cluster::Verdicts verdicts, bool invert = false) {
  cluster::ReportOptions options;
  options.set_verdicts(verdicts);
  options.set_needed_patterns(1);
  options.set_invert(invert);
  return options;
}

Text LinesOf(size_t count, size_t size) {
  std::string text;
  while (count-- > 0) text += std::string(size, 'a') + "\n";
  return Lines(text);
}

TEST(BlockReporter, ListsLittleOfARecordThatItsFirstMatchSettles) {
  for (const size_t records : {1, 100}) {
    for (const auto verdicts : {cluster::VERDICTS_NONE, cluster::VERDICTS_LISTED}) {
      DenseSearch search(LinesOf(records, 1'000'000 / records), 2);
      EXPECT_EQ(ReportOn(search, cluster::DETAIL_FIRST_OF_RECORD, Judging(verdicts)).starts_size(),
                records);
      EXPECT_LT(search.listed(), 600 * records);
    }
  }
}

TEST(BlockReporter, CountsTheRecordsInsideABlockInOneRow) {
  for (const auto detail : {cluster::DETAIL_FIRST_OF_RECORD, cluster::DETAIL_FIRST_OF_PATTERN}) {
    for (const bool invert : {false, true}) {
      DenseSearch search(Lines("a\n\n\r\naa\r\n\naaa\n\n"), 2);
      const auto report = ReportOn(search, detail, Judging(cluster::VERDICTS_COUNTED, invert));
      ASSERT_EQ(report.starts_size(), 1);
      EXPECT_EQ(report.counts(0), invert ? 4 : 3);
      EXPECT_EQ(report.results_end(), 1);
    }
  }
}

TEST(BlockReporter, GivesNoRowToARecordInsideABlockThatIsNoResult) {
  DenseSearch search(Lines("a\n\naa\n\n"), 2);
  const auto report = ReportOn(search, cluster::DETAIL_FIRST_OF_RECORD,
                               Judging(cluster::VERDICTS_LISTED, /*invert=*/true));
  EXPECT_EQ(std::vector<uint32_t>(report.lines().begin(), report.lines().end()),
            (std::vector<uint32_t>{1, 3}));
}

TEST(BlockReporter, ListsLittleOfAPatternThatARecordIsKnownToHold) {
  DenseSearch search(LinesOf(1, 1'000'000), 3);
  EXPECT_EQ(ReportOn(search, cluster::DETAIL_FIRST_OF_PATTERN).starts_size(), 3);
  EXPECT_LT(search.listed(), 1000);
}

TEST(BlockReporter, DropsOverlapsAndCountsWhatIsSettled) {
  DenseSearch search(LinesOf(3, 1000), 2);
  cluster::ReportOptions options;
  options.set_drop_overlaps(true);
  options.set_count_settled(true);
  const cluster::BlockReport report = ReportOn(search, cluster::DETAIL_MATCHES, options);
  EXPECT_EQ(report.starts_size(), 0);
  EXPECT_EQ(report.count(), 2 * 3 * 1000);
}

TEST(BlockReporter, GivesEachRecordOneCountHoweverReportsAreCut) {
  DenseSearch search(LinesOf(30'000, 3), 2);
  const cluster::BlockReport report = ReportOn(search, cluster::DETAIL_COUNT_BY_RECORD);
  EXPECT_EQ(std::vector<uint64_t>(report.counts().begin(), report.counts().end()),
            std::vector<uint64_t>(30'000, 6));
}

TEST(BlockReporter, CountsMorePatternsThanOneReportHolds) {
  constexpr PatternId kPatterns = 50'000;
  DenseSearch search(LinesOf(1, 3), kPatterns);
  const cluster::BlockReport report = ReportOn(search, cluster::DETAIL_COUNT_BY_PATTERN);
  std::vector<uint32_t> counts(kPatterns);
  for (int i = 0; i < report.counted_patterns_size(); ++i) {
    counts[report.counted_patterns(i)] += report.pattern_counts(i);
  }
  EXPECT_EQ(counts, std::vector<uint32_t>(kPatterns, 3));
}

}  // namespace
}  // namespace mpcmatch::test
