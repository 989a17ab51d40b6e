#include "common/algorithms/runs/runs.h"

#include <cmath>

#include <gtest/gtest.h>

#include "tests/common/algorithms/runs/support.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

using SpanList = std::vector<Span>;

absl::StatusOr<SearchOutcome> TryRuns(const Pattern& pattern, const Text& text,
                                      const Simulation& simulation, bool shortcuts = false,
                                      size_t piece = 0) {
  const Subplan plan = {.root = {Algorithm::kRuns}, .whole_pattern = false, .shortcuts = shortcuts};
  return RunSearch(pattern, text, plan, simulation,
                   [piece](Machine& machine, const Subquery& query) {
                     return Runs(machine, query, query.outline.pieces[piece]);
                   });
}

SearchOutcome MustRuns(const Pattern& pattern, const Text& text, const Simulation& simulation,
                       bool shortcuts = false, size_t piece = 0) {
  const absl::StatusOr<SearchOutcome> outcome =
      TryRuns(pattern, text, simulation, shortcuts, piece);
  EXPECT_TRUE(outcome.ok()) << outcome.status();
  return outcome.value_or(SearchOutcome());
}

void ExpectRunsFind(std::string_view source, const std::string& text, const SpanList& expected) {
  for (uint64_t block_size = 1; block_size <= text.size(); ++block_size) {
    EXPECT_EQ(MustRuns(MustParse(source), Raw(text), {.block_size = block_size}).matches, expected)
        << source << " in " << text << ", S = " << block_size;
  }
}

std::string TimesOver(std::string_view part, size_t times) {
  std::string text;
  while (times-- > 0) text += part;
  return text;
}

TEST(Runs, FindsThePapersExample) {
  ExpectRunsFind("oo+k+ee+", "bookkeeper", {{1, 7}});
  ExpectRunsFind("oo+kee+", "bookkeeper", {});
}

// The paper's simplified reduction misses these.
TEST(Runs, MatchesAPartOfTheFirstAndLastRuns) {
  ExpectRunsFind("ab+c", "aabbcc", {{1, 5}});
  ExpectRunsFind("a+b", "aaabb", {{0, 4}, {1, 4}, {2, 4}});
  ExpectRunsFind("ca+a", "ccaaaac", {{1, 6}});
}

TEST(Runs, TakesAPatternOfOneRun) {
  ExpectRunsFind("N+", "ANNNA", {{1, 4}, {2, 4}, {3, 4}});
  ExpectRunsFind("aa", "aaaba", {{0, 2}, {1, 3}});
}

TEST(Runs, CrossesRunsThatCoverManyBlocks) {
  const Text text = Raw("x" + std::string(300, 'a') + std::string(400, 'b') + "x");
  for (const char* source : {"xa+b+x", "a+b+", "a{300}b", "xa{299}b", "a{301}+", "b{7}+x"}) {
    const Pattern pattern = MustParse(source);
    EXPECT_EQ(MustRuns(pattern, text, {.block_size = 3}).matches, ReferenceMatches(pattern, text))
        << source;
  }
}

TEST(Runs, AgreesWithTheReferenceOnAllSmallCases) {
  const Text text = {AllStrings({"a", "b"}, 1, 5)};
  uint64_t turn = 0;
  for (const std::string& source : AllStrings({"a", "b", "a+", "b+"}, 1, 4)) {
    const Pattern pattern = MustParse(source);
    const uint64_t block_size = std::array{5, 11, 23, 64, 1000}[turn++ % 5];
    ASSERT_EQ(MustRuns(pattern, text, {.block_size = block_size}).matches,
              ReferenceMatches(pattern, text))
        << source << ", S = " << block_size;
  }
}

TEST(Runs, AgreesWithTheReferenceOnRandomCases) {
  Random random;
  for (uint64_t i = 0; i < 200; ++i) {
    const std::string source = random.PatternSource("+", random.Between(1, i % 4 == 0 ? 60 : 8));
    const Pattern pattern = MustParse(source, {.ignore_case = random.OneIn(3)});
    const Text text = random.TextFor(pattern);
    const Simulation simulation = {.block_size = random.Between(1, i % 4 == 1 ? 4 : 70),
                                   .workers = random.Between(1, 3),
                                   .seed = i};
    ASSERT_EQ(MustRuns(pattern, text, simulation, random.OneIn(2)).matches,
              ReferenceMatches(pattern, text))
        << source << ", S = " << simulation.block_size;
  }
}

TEST(Runs, FindsAnInnerPieceWithItsEarliestEnd) {
  Random random;
  for (int i = 0; i < 100; ++i) {
    const std::string source = random.PatternSource("+", random.Between(1, 6));
    Pattern alone = MustParse(source);
    alone.outline.pieces.front().open_end = false;
    const Pattern whole = MustParse(random.PatternSource("+?", 1 + i % 9) + "*" + source + "*a");
    Text text = random.TextFor(alone);
    text.sections.emplace_back(20, 'x');
    ASSERT_EQ(MustRuns(whole, text, {.block_size = random.Between(1, 12)}, false, 1).matches,
              ReferenceMatches(alone, text))
        << source;
  }
}

TEST(Runs, WorksInWavesUnderASmallMemoryLimit) {
  const Pattern pattern = MustParse(TimesOver("a+bb+c", 150));
  const Text text = Raw(TimesOver(TimesOver("aabbbc", 200) + "abc", 12));
  const SpanList expected = ReferenceMatches(pattern, text);
  for (const uint64_t limit : {128 * kKiB, 512 * kKiB}) {
    for (const uint64_t block_size : {100, 5000}) {
      const SearchOutcome outcome =
          MustRuns(pattern, text, {.block_size = block_size, .memory_limit = limit});
      EXPECT_EQ(outcome.matches, expected);
      EXPECT_GT(CountRounds(outcome.counters, "vote"), 1);
    }
  }
}

TEST(Runs, NeedsNoConvolutionForAShortPatternOnManySmallWorkers) {
  const SearchOutcome outcome =
      MustRuns(MustParse("a+b"), Raw(TimesOver("abc", 20'000)),
               {.block_size = 1024, .workers = 16, .memory_limit = 256 * kKiB});
  EXPECT_EQ(outcome.matches.size(), 20'000);
  EXPECT_EQ(CountRounds(outcome.counters, "convolve: sets"), 0);
}

TEST(Runs, TakesManyDifferentRunLengths) {
  std::string source;
  std::string copy;
  for (int length = 1; length <= 1000; ++length) {
    const std::string letter(1, "ab"[length % 2]);
    source += Cat(letter, "{", length, "}", length % 3 == 0 ? "" : "+");
    copy.append(length + (length % 3 == 2 ? 1 : 0), letter.front());
  }
  const std::string spoilt = copy.substr(0, 9000) + copy.substr(9003);
  const SearchOutcome outcome =
      MustRuns(MustParse(source), Raw(spoilt + copy), {.block_size = 4096});
  EXPECT_EQ(outcome.matches, (SpanList{{spoilt.size(), spoilt.size() + copy.size()}}));
  EXPECT_LT(outcome.counters.exchanged_bytes(), 40 * copy.size());
}

TEST(Runs, ShortcutVerifiesAFewStartsAndConvolvesForMany) {
  const Pattern pattern = MustParse("abba" + TimesOver("b+a", 250));
  const std::string copy = "abb" + TimesOver("ab", 260);
  const std::string spoilt = "abb" + TimesOver("ab", 250) + "c";
  for (const size_t pairs : {2, 9}) {
    const Text text =
        Raw(TimesOver("abbac" + TimesOver("ab", 400), 8) + TimesOver(spoilt + copy, pairs));
    const SearchOutcome forced = MustRuns(pattern, text, {.block_size = 16, .check_count = false});
    const SearchOutcome probed =
        MustRuns(pattern, text, {.block_size = 16, .check_count = false}, /*shortcuts=*/true);
    EXPECT_EQ(forced.matches.size(), pairs);
    EXPECT_EQ(probed.matches, forced.matches);
    EXPECT_EQ(CountRounds(probed.counters, "convolve: sets"), pairs == 2 ? 0 : 1);
    EXPECT_LT(probed.counters.exchanged_bytes(), forced.counters.exchanged_bytes());
  }
}

// The text and the pattern are periodic, so that nearly every second run starts a match.
void ExpectRunsCounters(uint64_t machines, uint64_t runs, size_t rounds, uint64_t load) {
  const uint64_t block_size = std::max<uint64_t>(machines, 256);
  const uint64_t size = machines * block_size;
  const SearchOutcome outcome =
      MustRuns(MustParse(TimesOver("a+b", runs / 2)), Raw(TimesOver("ab", size / 2)),
               {.block_size = block_size, .check_count = false});
  EXPECT_EQ(outcome.matches.size(), (size - runs) / 2 + 1);
  EXPECT_EQ(outcome.counters.rounds.size(), rounds) << machines << " machines";
  EXPECT_LE(outcome.counters.max_received_bytes(), load * block_size) << machines << " machines";
  EXPECT_LE(outcome.counters.max_messages(), 2 * machines * std::sqrt(machines)) << machines;
}

TEST(Runs, TakesConstantRoundsAndLinearLoadWithLightInstances) {
  for (const uint64_t machines : {4, 64, 1024}) {
    ExpectRunsCounters(machines, 8, 24, 160);
    ExpectRunsCounters(machines, std::max<uint64_t>(machines, 256) * 3, 24, 160);
  }
}

TEST(Runs, TakesConstantRoundsAndLinearLoadWithHeavyInstances) {
  for (const uint64_t machines : {64, 1024}) {
    ExpectRunsCounters(machines, machines * std::max<uint64_t>(machines, 256) / 2, 38, 320);
  }
}

TEST(Runs, SendsNoMessageFromEveryMachineToEveryOther) {
  Random random;
  const std::string text = random.String("acgt", 2'200'000);
  std::string source;
  for (size_t at = 0; at < 500'000; at += 5) source += Cat("+", text.substr(777 + at, 5));
  const Pattern pattern = MustParse(source.substr(1));
  for (const uint64_t machines : {146, 1465}) {
    const uint64_t block_size = text.size() / machines + 1;
    const SearchOutcome outcome =
        MustRuns(pattern, Raw(text), {.block_size = block_size, .check_count = false});
    ASSERT_FALSE(outcome.matches.empty());
    EXPECT_EQ(outcome.matches.back(), (Span{777, 500'777}));
    EXPECT_EQ(CountRounds(outcome.counters, "convolve: to rows"), 1);
    EXPECT_EQ(outcome.counters.rounds.size(), 38);
    EXPECT_LE(outcome.counters.max_messages(), 100 * machines) << machines;
  }
}

TEST(Runs, FailsOrFinishesWhenAMessageIsDamaged) {
  Random random;
  const Pattern pattern = MustParse("c" + TimesOver("a+bb+", 5));
  const Text text = Raw(TimesOver(TimesOver("abb", 12) + "c", 4));
  size_t failures = 0;
  for (uint32_t i = 0; i < 750; ++i) {
    const auto damage = [&](uint32_t round, Message& message) {
      std::string& payload = message.payload;
      if (round != i % 50 || payload.empty() || !random.OneIn(6)) return;
      const size_t at = random.Between(0, payload.size() - 1);
      payload[at] = static_cast<char>(payload[at] ^ 1 << random.Between(0, 7));
      if (random.OneIn(8)) payload.resize(at / 8 * 8);
    };
    const auto outcome =
        TryRuns(pattern, text,
                {.block_size = i / 50 % 3 == 0 ? 30U : 2U, .check_count = false, .tamper = damage},
                /*shortcuts=*/i / 50 % 3 == 1);
    failures += outcome.ok() ? 0 : 1;
    for (const Span& match : outcome.value_or(SearchOutcome()).matches) {
      ASSERT_TRUE(match.start < match.end && match.end <= text.sections.front().size());
    }
  }
  EXPECT_GT(failures, 100);
}

}  // namespace
}  // namespace mpcmatch::test
