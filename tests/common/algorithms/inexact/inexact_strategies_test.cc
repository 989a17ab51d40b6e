#include "common/algorithms/inexact/inexact_strategies.h"

#include <algorithm>
#include <string>
#include <vector>

#include "common/pattern/nucleotides.h"
#include "tests/common/algorithms/inexact/search.h"
#include "tests/support/every_target.h"

namespace mpcmatch::test {
namespace {

MPC_TEST_ON_EVERY_TARGET(InexactStrategies);

TEST_P(InexactStrategies, AgreeWithTheReferenceOnRandomSearches) {
  size_t matches = 0;
  for (int i = 0; i < 150; ++i) {
    const Measure measure = i % 10 == 0  ? Measure::kNone
                            : i % 2 == 0 ? Measure::kMismatches
                                         : Measure::kEdits;
    const InexactSearch search = InexactSearch::Draw(measure, random_);
    const std::vector<Match> expected = ExpectedMatches(search);
    matches += expected.size();
    for (const Algorithm algorithm : kInexactAlgorithms) {
      if (!TakesInexact(algorithm, search)) continue;
      // A convolution on hundreds of machines is slow, so it gets the tiny blocks less often.
      const uint64_t least = algorithm == Algorithm::kInexactFft && i % 50 != 2 ? 16 : 1;
      for (const uint64_t block_size : {least, least + random_.Between(1, 30), uint64_t{1000}}) {
        ASSERT_EQ(RunInexact(search, algorithm, {.block_size = block_size}).matches, expected)
            << NameOf(algorithm) << " S=" << block_size << " " << search.Describe();
      }
    }
  }
  EXPECT_GT(matches, 1000);
}

TEST(InexactAlgorithms, FindEverySmallPatternInEverySmallText) {
  InexactSearch search;
  search.text = {AllStrings({"A", "C"}, 1, 6), /*lines=*/false};
  for (const Measure measure : {Measure::kMismatches, Measure::kEdits}) {
    for (uint32_t choice = 0; choice < 8; ++choice) {
      Tolerance& tolerance = search.options.tolerance;
      tolerance = {.most = 1 + choice % 2,
                   .exact_suffix = choice / 2 % 2,
                   .measure = measure,
                   .circular = choice >= 4};
      search.sources = AllStrings({"A", "C", "?"}, tolerance.most + tolerance.exact_suffix + 1, 4);
      const std::vector<Match> expected = ExpectedMatches(search);
      for (const Algorithm algorithm : {Algorithm::kInexactScan, Algorithm::kInexactSeeds}) {
        for (const uint64_t block_size : {1, 2, 3, 5, 1000}) {
          ASSERT_TRUE(
              RunInexact(search, algorithm, {.block_size = block_size, .check_count = false})
                  .matches == expected)
              << NameOf(algorithm) << " S=" << block_size << " " << search.Describe();
        }
      }
    }
  }
}

TEST(InexactAlgorithms, GiveMirroredRowsForTheReverseComplement) {
  Random random;
  size_t rows = 0;
  for (int i = 0; i < 300; ++i) {
    InexactSearch search = InexactSearch::Draw(Measure::kEdits, random);
    if (search.options.strands == Strands::kPlus) continue;
    search.options.strands = Strands::kBoth;
    std::string record(RecordsOf(search.text).front().second);
    search.text = Raw(record);
    std::vector<Match> mirrored = RunInexact(search, Algorithm::kAuto, {.block_size = 7}).matches;
    for (Match& match : mirrored) {
      const uint64_t start = (2 * record.size() - match.end) % record.size();
      match = {start, start + match.end - match.start, match.pattern ^ 1, match.distance};
    }
    std::ranges::sort(mirrored, MatchOrder());
    std::ranges::reverse(record);
    std::ranges::transform(record, record.begin(), Complement);
    search.text = Raw(record);
    ASSERT_EQ(RunInexact(search, Algorithm::kAuto, {.block_size = 11}).matches, mirrored)
        << search.Describe();
    rows += mirrored.size();
  }
  EXPECT_GT(rows, 300);
}

// A cursor copies the text in parts, which a small text never shows.
TEST(InexactAlgorithms, FindMatchesAcrossThePartsOfALargeBlock) {
  Random random;
  const std::string plant = random.String("ACGT", 12);
  std::string record;
  while (record.size() < kCursorStep + 3000) record += Mutated(plant, 2, true, "ACGT", random);
  for (const Measure measure : {Measure::kMismatches, Measure::kEdits}) {
    const Tolerance tolerance{.most = 2, .measure = measure};
    const InexactSearch search{{plant}, {.tolerance = tolerance}, Raw(record)};
    const std::vector<Match> expected =
        RunInexact(search, Algorithm::kInexactScan, {.block_size = 1000}).matches;
    ASSERT_GT(expected.size(), 1000);
    InexactSearch circular = search;
    circular.options.tolerance.circular = true;
    circular.text = Raw(record + std::string(20, 'N'));
    for (const Algorithm algorithm : {Algorithm::kInexactScan, Algorithm::kInexactSeeds}) {
      EXPECT_TRUE(RunInexact(search, algorithm, {.block_size = kMiB}).matches == expected);
      EXPECT_TRUE(RunInexact(circular, algorithm, {.block_size = kMiB}).matches ==
                  RunInexact(circular, algorithm, {.block_size = 1000}).matches);
    }
  }
}

TEST(InexactAlgorithms, NeedOnlyAnOverlapToFilter) {
  Random random;
  InexactSearch search{{random.String("ACGT", 40)},
                       {.tolerance = {.most = 4, .measure = Measure::kEdits}},
                       Raw(random.String("ACGT", 10'000))};
  const Counters linear = RunInexact(search, Algorithm::kAuto, {.block_size = 100}).counters;
  EXPECT_EQ(linear.rounds.size(), 2);
  EXPECT_EQ(linear.max_received_bytes(), 45);
  search.options.tolerance.circular = true;
  EXPECT_EQ(RunInexact(search, Algorithm::kAuto, {.block_size = 100}).counters.rounds.size(), 6);
}

}  // namespace
}  // namespace mpcmatch::test
