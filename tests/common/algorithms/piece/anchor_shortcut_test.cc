#include "common/algorithms/piece/anchor_shortcut.h"

#include <string>

#include <gtest/gtest.h>

#include "tests/common/algorithms/piece/methods.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

TEST(AnchorShortcut, SettlesAnArchiveWithPaddingAndRepeatedText) {
  Random random;
  const std::string licence = random.String("ABCDEFGHIJKLMNOPQRSTUVWXYZ", 9000);
  std::string text;
  while (text.size() < 1'000'000) {
    text += Cat(licence, random.String("abcd", 2000), std::string(random.Between(0, 9000), '\0'));
  }
  for (const Algorithm algorithm : {Algorithm::kFingerprint, Algorithm::kFft}) {
    const Method method = {algorithm, true};
    const SearchOutcome outcome =
        method.Run(PatternFor(method, text.substr(123'456, 300'000)), Raw(text), Once(32'768));
    EXPECT_EQ(outcome.matches, MatchesOfSize(300'000, {123'456}));
    EXPECT_EQ(RoundsNamed(outcome, NameOf(algorithm)), 0);
    EXPECT_LT(outcome.counters.exchanged_bytes(), text.size() * 3 / 2);
  }
}

TEST(AnchorShortcut, ComparesManyTrueMatchesWithinItsLoadBound) {
  Random random;
  const std::string bytes = random.String("abcd", 1500);
  std::string text;
  for (int copy = 0; copy < 100; ++copy) text += bytes + "-";
  const Method method = {Algorithm::kFingerprint, true};
  const SearchOutcome outcome = method.Run(Literal(bytes), Raw(text), Once(1000));
  EXPECT_EQ(outcome.matches.size(), 100);
  EXPECT_EQ(RoundsNamed(outcome, "fingerprint"), 0);
  EXPECT_LE(outcome.counters.max_received_bytes(), 8 * 1000);
}

TEST(AnchorShortcut, YieldsToTheFullAlgorithmWhenCandidatesAbound) {
  const Method method = {Algorithm::kFingerprint, true};
  const SearchOutcome outcome =
      method.Run(MustParse("a{1500}"), Raw(std::string(20'000, 'a')), Once(1000));
  EXPECT_EQ(outcome.matches.size(), 18'501);
  EXPECT_EQ(RoundsNamed(outcome, "anchor"), 5);
  EXPECT_EQ(RoundsNamed(outcome, "fingerprint"), 1);
}

}  // namespace
}  // namespace mpcmatch::test
