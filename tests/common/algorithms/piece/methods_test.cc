// What `fingerprint` and `fft` must both do, with and without the anchor shortcut.
#include "tests/common/algorithms/piece/methods.h"

#include <bit>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

class EveryMethod : public testing::TestWithParam<Method> {
 protected:
  const Method& method_ = GetParam();
  const std::string_view kinds_ = method_.takes_wildcards() ? "?[" : "";
  Random random_;
};

INSTANTIATE_TEST_SUITE_P(LongPatterns, EveryMethod,
                         testing::Values(kByFingerprint, kByFft,
                                         Method{Algorithm::kFingerprint, true},
                                         Method{Algorithm::kFft, true}),
                         [](const testing::TestParamInfo<Method>& info) {
                           return Cat(NameOf(info.param.algorithm),
                                      info.param.shortcuts ? "_auto" : "");
                         });

TEST_P(EveryMethod, AgreesWithTheReferenceOnAllSmallInputs) {
  std::vector<std::string> parts = {"a", "b"};
  if (method_.takes_wildcards()) parts.insert(parts.end(), {"?", "[^a]"});
  for (const std::string& source : AllStrings(parts, 1, 3)) {
    const Pattern pattern = MustParse(source);
    for (const std::string& record : AllStrings({"a", "b"}, 1, 4)) {
      for (const uint64_t block_size : {1, 2}) {
        ASSERT_EQ(method_.Run(pattern, Raw(record), Once(block_size)).matches,
                  ReferenceMatches(pattern, record))
            << source << " in " << record << " with S = " << block_size;
      }
    }
  }
}

TEST_P(EveryMethod, AgreesWithTheReferenceOnRandomInputs) {
  for (int trial = 0; trial < 150; ++trial) {
    const std::string source = random_.PatternSource(kinds_, random_.Between(1, 30));
    const PatternOptions options = {.ignore_case = random_.OneIn(3)};
    const Pattern piece = MustParse(source, options);
    const Text text = random_.TextFor(piece);
    // The piece lies at an offset if the text has room for what comes before it.
    const uint64_t offset = random_.Between(0, 20);
    const bool shifted = offset > 0 && text.sections[0].size() >= offset + piece.elements.size();
    const Pattern pattern =
        shifted ? MustParse(Cat("[xy]{", offset, "}*", source), options) : piece;
    const Simulation simulation = {.block_size = random_.Between(1, random_.OneIn(4) ? 300 : 12),
                                   .workers = random_.Between(1, 3),
                                   .seed = random_.Between(1, 1000)};
    ASSERT_EQ(method_.Run(pattern, text, simulation).matches, ReferenceMatches(piece, text))
        << source << " with S = " << simulation.block_size;
  }
}

TEST_P(EveryMethod, WorksInWavesWhenMemoryIsShort) {
  const std::string bytes = random_.String("ab", 50'000);
  const std::string text = Cat(random_.String("ab", 1234), bytes, bytes.substr(0, 49'990), bytes);
  const Pattern pattern = PatternFor(method_, bytes);
  Simulation simulation = Once(20'000);
  const SearchOutcome roomy = method_.Run(pattern, Raw(text), simulation);
  simulation.memory_limit = method_.takes_wildcards() && !method_.shortcuts ? 1'000'000 : 60'000;
  const SearchOutcome tight = method_.Run(pattern, Raw(text), simulation);
  EXPECT_EQ(roomy.matches, MatchesOfSize(50'000, {1234, 101'224}));
  EXPECT_EQ(tight.matches, roomy.matches);
  EXPECT_GT(tight.counters.rounds.size(), roomy.counters.rounds.size());
  simulation.memory_limit = 300;
  EXPECT_TRUE(absl::IsResourceExhausted(method_.Try(pattern, Raw(text), simulation).status()));
}

TEST_P(EveryMethod, FindsEveryStartOfARunUnderAnyMemoryLimit) {
  const Pattern pattern = PatternFor(method_, std::string(700, 'a'));
  std::vector<Span> expected;
  for (uint64_t start = 0; start + 700 <= 9000; ++start) expected.push_back({start, start + 700});
  const uint64_t least = method_.takes_wildcards() ? 60'000 : 16'000;
  for (const uint64_t memory_limit : {least, 4 * least, 100 * least}) {
    const Simulation simulation = {.block_size = 512, .memory_limit = memory_limit};
    EXPECT_TRUE(method_.Run(pattern, Raw(std::string(9000, 'a')), simulation).matches == expected);
  }
}

// These two strings have the same polynomial hash modulo 2^64, whatever the odd base.
TEST_P(EveryMethod, TellsAThueMorseStringFromItsComplement) {
  std::string morse;
  std::string complement;
  for (unsigned i = 0; i < 4096; ++i) {
    morse += "ab"[std::popcount(i) % 2];
    complement += "ba"[std::popcount(i) % 2];
  }
  const Text text = Raw(Cat(complement, "-", morse, "-", complement));
  EXPECT_EQ(method_.Run(Literal(morse), text, Once(1000)).matches, MatchesOfSize(4096, {4097}));
}

TEST_P(EveryMethod, FailsOnAShortenedMessageAndSurvivesAnyOtherDamage) {
  const Pattern pattern = MustParse(method_.takes_wildcards() ? "ab?[ab]cabcc" : "abcacabcc");
  const Text text = Raw("ccabcacabccbbbbabcacabccabcacabcaabcacabccabab");
  const size_t rounds = method_.Run(pattern, text, Once(5)).counters.rounds.size();
  for (size_t trial = 0; trial < 40 * rounds; ++trial) {
    const bool shorten = trial < rounds;
    bool damaged = false;
    Simulation simulation = Once(5);
    simulation.tamper = [&](uint32_t round, Message& message) {
      if (round != trial % rounds || message.payload.empty()) return;
      damaged = true;
      if (shorten) return message.payload.pop_back();
      if (random_.OneIn(2)) return;
      message.payload[random_.Between(0, message.payload.size() - 1)] ^= 1 << random_.Between(0, 7);
    };
    const bool finished = method_.Try(pattern, text, simulation).ok();
    EXPECT_FALSE(shorten && damaged && finished) << "round " << trial;
  }
}

TEST_P(EveryMethod, KeepsItsRoundsAndLoadAsTheTextGrows) {
  const size_t rounds = method_.shortcuts || method_.takes_wildcards() ? 10 : 5;
  for (const uint64_t machines : {5, 20, 80}) {
    for (const uint64_t block_size : {16 * machines, 25 * machines}) {
      for (const uint64_t pattern_size : {block_size + 50, machines * block_size / 2}) {
        EXPECT_EQ(CountersFor(method_, random_, machines, block_size, pattern_size).rounds.size(),
                  rounds);
      }
    }
  }
  EXPECT_EQ(CountersFor(method_, random_, 1024, 1024, 300'000).rounds.size(), rounds);
}

}  // namespace
}  // namespace mpcmatch::test
