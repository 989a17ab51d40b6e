#include "common/algorithms/dictionary/dictionary_strategy.h"

#include <algorithm>
#include <bit>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "common/algorithms/planner.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

absl::StatusOr<PlanOutcome> RunDictionary(const PatternSet& patterns, const Text& text,
                                          const Simulation& simulation) {
  MPC_ASSIGN_OR_RETURN(const Plan plan,
                       MakePlan(patterns, {{kMiB, simulation.block_size}}, Algorithm::kDictionary));
  return RunPlan(patterns, text, plan, simulation);
}

// Fails the test unless the dictionary finds what the separate searches of the reference do.
PlanOutcome CheckDictionary(const std::vector<std::string>& sources, const Text& text,
                            uint64_t block_size, const PatternOptions& options = {}) {
  const PatternSet patterns = MustParseAll(sources, options);
  std::vector<Match> expected;
  for (PatternId id = 0; id < patterns.size(); ++id) {
    for (const auto [start, end] : ReferenceMatches(patterns.At(id), text)) {
      expected.push_back({start, end, id});
    }
  }
  std::ranges::sort(expected, MatchOrder());
  const auto describe = [&] {
    return Cat(testing::PrintToString(sources).substr(0, 1000), " S=", block_size,
               text.lines ? " in lines " : " in ",
               testing::PrintToString(text.sections).substr(0, 1000));
  };
  const absl::StatusOr<PlanOutcome> outcome =
      RunDictionary(patterns, text, {.block_size = block_size});
  EXPECT_TRUE(outcome.ok()) << outcome.status() << ": " << describe();
  if (!outcome.ok()) return {};
  EXPECT_EQ(outcome->matches, expected) << describe();
  return *outcome;
}

TEST(DictionaryStrategy, FindsAllSmallPatternsAtOnceInEverySmallText) {
  std::vector<std::string> sources = AllStrings({"a", "b", "?", "a+", "*"}, 1, 3);
  std::erase_if(sources, [](const std::string& source) {
    return source.starts_with('*') || source.ends_with('*');
  });
  Text text = Lines("");
  for (const std::string& record : AllStrings({"a", "b"}, 0, 5)) text.sections[0] += record + "\n";
  for (const uint64_t block_size : {1, 2, 3, 7, 1000}) CheckDictionary(sources, text, block_size);
}

TEST(DictionaryStrategy, AgreesWithTheReferenceOnRandomLists) {
  Random random;
  for (int i = 0; i < 400 && !HasFailure(); ++i) {
    std::vector<std::string> sources(random.Between(1, 8));
    // Long pieces have keys, and short ones have none.
    for (std::string& source : sources) {
      source = random.PatternSource(random.OneIn(3) ? "?[" : "?[+*",
                                    random.Between(1, random.OneIn(2) ? 6 : 30));
    }
    if (random.OneIn(5)) sources.push_back(sources.front());
    const PatternOptions options{.ignore_case = random.OneIn(4)};
    const Text text = random.TextFor(MustParse(sources[random.Between(0, sources.size() - 1)]));
    CheckDictionary(sources, text, random.Between(1, random.OneIn(2) ? 12 : 300), options);
  }
}

// Blocks of many chunks, in which most pieces are rare, so that the index decides what is scanned.
TEST(DictionaryStrategy, FindsRarePiecesBetweenLongRuns) {
  Random random;
  for (const bool lines : {false, true}) {
    std::vector<std::string> words(30);
    for (std::string& word : words) word = random.String("abcdefgh", random.Between(4, 7));
    const auto word = [&] { return words[random.Between(0, words.size() - 1)]; };
    std::vector<std::string> sources;
    for (int i = 0; i < 10; ++i) {
      sources.insert(sources.end(),
                     {word() + "*" + word(), "x+" + word(), word() + "x+",
                      "?x+" + word() + "x+?*" + word(), "h*" + word() + "x", "?s*" + word()});
    }
    std::string text;
    while (text.size() < 40'000) {
      if (random.OneIn(2)) text.append(random.Between(1, random.OneIn(8) ? 3000 : 4), 'x');
      text += word();
      if (random.OneIn(2)) text.append(random.Between(1, random.OneIn(8) ? 3000 : 4), 'x');
      text += random.String("stuvwyz", random.Between(0, 500)) + (random.OneIn(4) ? "\n" : "");
    }
    for (const uint64_t block_size : {777, 9000, 50'000}) {
      EXPECT_GT(CheckDictionary(sources, {{text}, lines}, block_size).matches.size(), 10);
    }
  }
}

TEST(DictionaryStrategy, TakesPatternsLongerThanABlockOrTheText) {
  Random random;
  const std::string text = random.String("ab", 3000);
  const std::vector<std::string> sources = {
      text.substr(100, 700), text.substr(5, 300) + "*" + text.substr(2000, 900), "b", text + "a",
      text.substr(900, 400) + "+" + text.substr(1300, 400)};
  for (const uint64_t block_size : {16, 250}) CheckDictionary(sources, Raw(text), block_size);
}

TEST(DictionaryStrategy, TakesNoMoreRoundsForMorePatterns) {
  Random random;
  constexpr uint64_t kBlocks = 64;
  const Text text = Raw(random.String("abcd", kBlocks * 50));
  const auto rounds = [&](size_t count, const std::string& joint) {
    std::vector<std::string> sources(count);
    for (std::string& source : sources)
      source = random.String("abcd", 4) + joint + random.String("abcd", 4);
    return CheckDictionary(sources, text, 50).counters.rounds.size();
  };
  EXPECT_EQ(rounds(100, "?"), 1);
  EXPECT_EQ(rounds(1, "*"), 5 + std::countr_zero(kBlocks));
  EXPECT_EQ(rounds(100, "*"), 5 + std::countr_zero(kBlocks));
}

TEST(DictionaryStrategy, CountsItsTablesAgainstTheMemoryLimit) {
  Random random;
  for (const char* tail : {"", "*a"}) {
    std::vector<std::string> sources(20'000);
    for (std::string& source : sources) source = random.String("acgt", 20) + tail;
    const PatternSet patterns = MustParseAll(sources);
    const auto run = [&](uint64_t memory) {
      return RunDictionary(patterns, Raw(sources[0] + "a"),
                           {.block_size = 64, .memory_limit = memory})
          .status();
    };
    EXPECT_TRUE(run(kGiB).ok());
    EXPECT_TRUE(absl::IsResourceExhausted(run(200 * kKiB)));
  }
}

}  // namespace
}  // namespace mpcmatch::test
