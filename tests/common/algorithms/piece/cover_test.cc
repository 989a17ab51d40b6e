#include "common/algorithms/piece/cover.h"

#include <gtest/gtest.h>

#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

absl::StatusOr<SearchOutcome> RunCover(const Pattern& pattern, const Text& text,
                                       const Simulation& simulation) {
  return RunSearch(pattern, text, Subplan{}, simulation,
                   [](Machine& machine, const Subquery& query) {
                     return Cover(machine, query, query.outline.pieces[0]);
                   });
}

Counters CheckCover(const std::string& source, const Text& text, uint64_t block_size,
                    const PatternOptions& options = {}) {
  const Pattern pattern = MustParse(source, options);
  const absl::StatusOr<SearchOutcome> outcome = RunCover(pattern, text, {.block_size = block_size});
  EXPECT_TRUE(outcome.ok()) << outcome.status();
  if (!outcome.ok()) return {};
  EXPECT_EQ(outcome->matches, ReferenceMatches(pattern, text))
      << source << " with S = " << block_size << (text.lines ? " in the lines of " : " in ")
      << testing::PrintToString(text.sections);
  return outcome->counters;
}

TEST(Cover, EverySmallPieceAtEverySmallBlockSize) {
  std::string lines;
  for (const std::string& line : AllStrings({"a", "b"}, 1, 4)) lines += line + "\n";
  for (const std::string& source : AllStrings({"a", "b", "a+", "b+", "?"}, 1, 3)) {
    for (const uint64_t block_size : {1, 2, 3, 4, 7}) {
      CheckCover(source, Lines(lines), block_size);
      CheckCover(source, Raw("aaaaaaaabbbbbbbbabaabbabbbaaab"), block_size);
      if (HasFailure()) return;
    }
  }
}

TEST(Cover, RandomPiecesAndRecords) {
  Random random;
  for (int trial = 0; trial < 1200 && !HasFailure(); ++trial) {
    const char* const kinds[] = {"", "?[", "+", "?[+"};
    const std::string source =
        random.PatternSource(kinds[trial % 4], random.Between(1, random.OneIn(20) ? 80 : 7));
    const PatternOptions options{.ignore_case = random.OneIn(2)};
    const Text text = random.TextFor(MustParse(source, options));
    CheckCover(source, text, random.Between(1, random.OneIn(2) ? 12 : 300), options);
  }
}

TEST(Cover, ABreakEndsARunOfItsOwnByte) {
  const std::vector<Text> texts = {{{"a\n\n", "\n\n\nb", "\n", "a\n\nb"}, false},
                                   {{"a\r\r\r\n\r\r\nb\ra\r\r", "\r\rb\r\n"}, true}};
  for (const Text& text : texts) {
    for (const char* source : {"\\n+", "a\\n+", "\\n+b", "\\r+", "a\\r+", "\\r+?", "??", "\\r"}) {
      for (uint64_t block_size = 1; block_size < 20; ++block_size) {
        CheckCover(source, text, block_size);
      }
    }
  }
}

TEST(Cover, TakesOneRoundAndReceivesOnlyTheOverlap) {
  Random random;
  for (const uint64_t machines : {16, 64, 1024}) {
    const Counters counters =
        CheckCover("ab?[ab]{13}", Raw(random.String("ab", machines * 16)), /*block_size=*/16);
    EXPECT_EQ(counters.rounds.size(), 1);
    EXPECT_EQ(counters.max_received_bytes(), 15);
  }
}

TEST(Cover, TakesThreeRoundsWithPlusHoweverManyBlocksARunCovers) {
  Random random;
  for (const uint64_t size : {16, 64, 256}) {
    std::string text = random.String("ab", size * size / 4);
    text += "b" + std::string(size * size / 2, 'a') + "b";
    text += random.String("ab", size * size - text.size());
    std::string fills_a_block;
    for (uint64_t i = 0; i < size / 2; ++i) fills_a_block += "b+a+";
    for (const std::string& source : {std::string("ba+b"), std::string("?a+"), fills_a_block}) {
      const Counters counters = CheckCover(source, Raw(text), size);
      EXPECT_EQ(counters.machines, size);
      EXPECT_EQ(counters.rounds.size(), 3);
      EXPECT_LE(counters.max_received_bytes(), 20 * size);
    }
  }
}

TEST(Cover, DamagedMessagesFailTheJobOrAreSurvived) {
  Random random;
  int failures = 0;
  for (int trial = 0; trial < 600; ++trial) {
    const Pattern pattern = MustParse(random.PatternSource("?+", 4) + (trial % 3 == 0 ? "a+" : ""));
    const auto damage = [&](uint32_t /*round*/, Message& message) {
      std::string& payload = message.payload;
      if (!random.OneIn(20)) return;
      if (payload.empty() || random.OneIn(3)) return payload.resize(random.Between(0, 20));
      payload[random.Between(0, payload.size() - 1)] = static_cast<char>(random.Between(0, 255));
    };
    const Simulation simulation{.block_size = 9, .check_count = false, .tamper = damage};
    failures += RunCover(pattern, random.TextFor(pattern), simulation).ok() ? 0 : 1;
  }
  EXPECT_GT(failures, 0);
}

}  // namespace
}  // namespace mpcmatch::test
