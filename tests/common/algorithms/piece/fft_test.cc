#include "common/algorithms/piece/fft.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "tests/common/algorithms/piece/methods.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

TEST(Fft, RunsTheDistributedTransformEvenForOneByte) {
  const SearchOutcome outcome = kByFft.Run(MustParse("b"), Raw("abcbabcabcabcabc"), Once(4));
  EXPECT_EQ(outcome.matches, MatchesOfSize(1, {1, 3, 5, 8, 11, 14}));
  ASSERT_EQ(RoundsNamed(outcome, "fft: "), 6);
  EXPECT_EQ(outcome.counters.rounds[2].messages, 16);
}

// A short piece has many windows on many grids, and a long one a single window on all machines.
TEST(Fft, SendsNoMessageFromEveryMachineToEveryOther) {
  Random random;
  for (const uint64_t machines : {146, 1465}) {
    const uint64_t block_size = 2'200'000 / machines;
    for (const uint64_t size : {2000, 100'000, 1'000'000}) {
      SCOPED_TRACE(Cat(size, " elements on ", machines, " machines"));
      const Counters counters = CountersFor(kByFft, random, machines, block_size, size);
      EXPECT_EQ(counters.rounds.size(), 10);
      EXPECT_LE(counters.max_messages(), machines * std::max(100.0, 2 * std::sqrt(machines)));
    }
  }
}

TEST(Fft, TakesWavesAndChannelsOnSeveralGrids) {
  Random random;
  const std::string text = random.String("abc", 900'000);
  const Pattern pattern = MustParse("ab?[ac]cb[bc]a");
  const std::vector<Span> expected = ReferenceMatches(pattern, text);
  Simulation simulation = Once(9000);
  const SearchOutcome roomy = kByFft.Run(pattern, Raw(text), simulation);
  simulation.memory_limit = 24 * kMiB;
  const SearchOutcome tight = kByFft.Run(pattern, Raw(text), simulation);
  EXPECT_TRUE(roomy.matches == expected);
  EXPECT_TRUE(tight.matches == expected);
  EXPECT_GT(RoundsNamed(tight, "fft: to rows"), RoundsNamed(roomy, "fft: to rows"));
}

TEST(Fft, Tells254From255InAPatternOfMillions) {
  constexpr uint64_t kSize = 2'000'000;
  std::string text(kSize + 7, '\xff');
  text[2] = text[kSize + 5] = '\xfe';
  const Pattern pattern = MustParse(Cat("\\xff{", kSize - 9, "}?\\xff{8}"));
  EXPECT_EQ(kByFft.Run(pattern, Raw(text), Once(100'000)).matches, MatchesOfSize(kSize, {3, 4, 5}));
}

TEST(Fft, TakesAPassForTwoGroupsOfBytesHoweverManySetsThereAre) {
  Random random;
  const auto [source, text] = ManySets(random);
  const Pattern pattern = MustParse(source);
  const SearchOutcome outcome = kByFft.Run(pattern, Raw(text), Once(100));
  EXPECT_FALSE(outcome.matches.empty());
  EXPECT_EQ(outcome.matches, ReferenceMatches(pattern, text));
  EXPECT_EQ(RoundsNamed(outcome, "fft: to rows"), 15);
}

TEST(Fft, TakesNucleotideCodes) {
  Random random;
  const Pattern pattern = MustParse("RNAYn", {.iupac = true, .ignore_case = true});
  const std::string text = random.String("ACGTUacgtNR-", 3000);
  EXPECT_EQ(kByFft.Run(pattern, Raw(text), Once(77)).matches, ReferenceMatches(pattern, text));
}

}  // namespace
}  // namespace mpcmatch::test
