#include "common/algorithms/inexact/inexact_fft.h"

#include <algorithm>
#include <string>
#include <vector>

#include "tests/common/algorithms/inexact/search.h"

namespace mpcmatch::test {
namespace {

bool HasConvolved(const Counters& counters) {
  return std::ranges::count(counters.rounds, "fft: verdicts", &RoundStats::name) > 0;
}

// One copy of a random pattern, with about `most` mismatches, in the middle of a random text.
InexactSearch PlantedSearch(size_t size, uint32_t most, size_t text_size, Random& random) {
  const std::string pattern = random.String("ACGT", size);
  std::string text = random.String("ACGT", text_size);
  text.replace((text_size - size) / 2, size, Mutated(pattern, most, false, "ACGTN", random));
  return {{pattern}, {.tolerance = {.most = most, .measure = Measure::kMismatches}}, Raw(text)};
}

std::vector<Match> ScannedMatches(const InexactSearch& search) {
  return RunInexact(search, Algorithm::kInexactScan, {.block_size = kMiB}).matches;
}

TEST(InexactFft, TakesTheSameRoundsOnAnyNumberOfMachines) {
  Random random;
  const InexactSearch search = PlantedSearch(20'000, 5000, 60'000, random);
  const std::vector<Match> expected = ScannedMatches(search);
  ASSERT_EQ(expected.size(), 1);
  for (const uint64_t block_size : {15'000, 4000, 1000}) {
    const PlanOutcome outcome =
        RunInexact(search, Algorithm::kAuto, {.block_size = block_size, .check_count = false});
    EXPECT_EQ(outcome.matches, expected);
    EXPECT_EQ(outcome.counters.rounds.size(), 18);
    EXPECT_LE(outcome.counters.max_received_bytes(), 128 * block_size);
  }
}

TEST(InexactFft, AddsUpSegmentsAndWavesWhenMemoryIsShort) {
  Random random;
  // Three quarters of the elements fail by chance, so this keeps about half of all starts.
  InexactSearch search = PlantedSearch(3000, 2250, 12'000, random);
  search.options.tolerance.exact_prefix = 1;
  const std::vector<Match> expected = ScannedMatches(search);
  ASSERT_GT(expected.size(), 500);
  const PlanOutcome outcome =
      RunInexact(search, Algorithm::kInexactFft,
                 {.block_size = 3000, .memory_limit = 300 * kKiB, .check_count = false});
  EXPECT_TRUE(outcome.matches == expected);
  EXPECT_GT(outcome.counters.rounds.size(), 50);
}

TEST(InexactFft, IsSparedByAFilterUnlessTheTextDefeatsThat) {
  Random random;
  const Simulation simulation{.block_size = 20'000, .check_count = false};
  InexactSearch search = PlantedSearch(10'000, 20, 60'000, random);
  const PlanOutcome ordinary = RunInexact(search, Algorithm::kAuto, simulation);
  EXPECT_EQ(ordinary.matches, ScannedMatches(search));
  EXPECT_FALSE(HasConvolved(ordinary.counters));
  EXPECT_TRUE(HasConvolved(RunInexact(search, Algorithm::kInexactFft, simulation).counters));

  search.sources = {"A{9990}C{10}"};
  search.text = Raw(std::string(60'000, 'A'));
  const PlanOutcome hostile = RunInexact(search, Algorithm::kAuto, simulation);
  EXPECT_EQ(hostile.matches.size(), 50'001);
  EXPECT_EQ(hostile.matches.back(), (Match{50'000, 60'000, 0, 10}));
  EXPECT_TRUE(HasConvolved(hostile.counters));
}

TEST(InexactFft, FindsALongPatternAcrossTheOrigin) {
  Random random;
  for (const uint32_t most : {0, 2000}) {
    InexactSearch search = PlantedSearch(8000, most, 10'000, random);
    const uint32_t distance = ScannedMatches(search).at(0).distance;
    search.options.tolerance.circular = true;
    std::string& record = search.text.sections[0];
    std::ranges::rotate(record, record.begin() + 4000);
    for (const uint64_t block_size : {1500, 20'000}) {
      EXPECT_EQ(RunInexact(search, Algorithm::kAuto, {.block_size = block_size}).matches,
                (std::vector<Match>{{7000, 15'000, 0, distance}}));
    }
  }
}

}  // namespace
}  // namespace mpcmatch::test
