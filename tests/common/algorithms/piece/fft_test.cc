#include "common/algorithms/piece/fft.h"

#include <string>

#include <gtest/gtest.h>

#include "tests/common/algorithms/piece/methods.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

TEST(Fft, RunsTheDistributedTransformEvenForOneByte) {
  const SearchOutcome outcome = kByFft.Run(MustParse("b"), Raw("abcbabcabcabcabc"), Once(4));
  EXPECT_EQ(outcome.matches, MatchesOfSize(1, {1, 3, 5, 8, 11, 14}));
  ASSERT_EQ(RoundsNamed(outcome, "fft: "), 4);
  EXPECT_EQ(outcome.counters.rounds[1].messages, 16);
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
