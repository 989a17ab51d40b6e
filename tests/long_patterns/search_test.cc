#include <algorithm>
#include <bit>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "common/algorithms/piece/fft.h"
#include "common/algorithms/piece/fingerprint.h"
#include "tests/long_patterns/inputs.h"

namespace mpcmatch::test {
namespace {

// An algorithm, as the planner would hand it out.
struct Method {
  Algorithm algorithm;
  bool shortcuts = false;

  bool takes_wildcards() const { return algorithm == Algorithm::kFft; }

  // Searches for the pattern's last piece.
  absl::StatusOr<SearchOutcome> Try(const Pattern& pattern, const Text& text,
                                    const Simulation& simulation) const {
    const Plan plan = {.algorithm = algorithm, .whole_pattern = false, .shortcuts = shortcuts};
    return RunSearch(pattern, text, plan, simulation, [&](Machine& machine, const Subquery& query) {
      return (takes_wildcards() ? Fft : Fingerprint)(machine, query, query.outline.pieces.back());
    });
  }

  SearchOutcome Run(const Pattern& pattern, const Text& text, const Simulation& simulation) const {
    absl::StatusOr<SearchOutcome> outcome = Try(pattern, text, simulation);
    EXPECT_TRUE(outcome.ok()) << outcome.status();
    return std::move(outcome).value_or(SearchOutcome());
  }
};

constexpr Method kByFingerprint = {Algorithm::kFingerprint};
constexpr Method kByFft = {Algorithm::kFft};

Simulation Once(uint64_t block_size) { return {.block_size = block_size, .check_count = false}; }

size_t RoundsNamed(const SearchOutcome& outcome, std::string_view prefix) {
  return std::ranges::count_if(outcome.counters.rounds, [&](const RoundStats& round) {
    return round.name.starts_with(prefix);
  });
}

std::vector<Span> MatchesOfSize(uint64_t size, std::initializer_list<uint64_t> starts) {
  std::vector<Span> matches;
  for (const uint64_t start : starts) matches.push_back({start, start + size});
  return matches;
}

// A pattern that matches `bytes`, with every seventh a `?` if the method takes that.
Pattern PatternFor(const Method& method, std::string bytes) {
  for (size_t i = 6; method.takes_wildcards() && i < bytes.size(); i += 7) bytes[i] = '?';
  return MustParse(bytes);
}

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

// The multiples of S that docs/algorithms.md states.
uint64_t LoadBound(const Method& method, uint64_t block_size) {
  return (method.takes_wildcards() ? 128 : 64) * block_size;
}

Counters CountersFor(const Method& method, Random& random, uint64_t machines, uint64_t block_size,
                     uint64_t pattern_size) {
  const std::string text = random.String("abcd", machines * block_size);
  const SearchOutcome outcome =
      method.Run(PatternFor(method, text.substr(77, pattern_size)), Raw(text), Once(block_size));
  EXPECT_EQ(outcome.matches, MatchesOfSize(pattern_size, {77}));
  EXPECT_EQ(outcome.counters.machines, machines);
  EXPECT_LE(outcome.counters.max_received_bytes(), LoadBound(method, block_size));
  return outcome.counters;
}

TEST_P(EveryMethod, KeepsItsRoundsAndLoadAsTheTextGrows) {
  const size_t rounds = method_.shortcuts ? 10 : method_.takes_wildcards() ? 6 : 5;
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

TEST(Fingerprint, SendsEachByteOfTextOnceAtMost) {
  Random random;
  const Counters counters = CountersFor(kByFingerprint, random, 10, 10'000, 25'000);
  EXPECT_LE(counters.max_received_bytes(), 10'000 + sizeof(uint64_t) * 3);
  EXPECT_LE(counters.exchanged_bytes(), 100'000);
}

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
