#include "common/algorithms/runs/run_length.h"

#include <gtest/gtest.h>

#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

using RunList = std::vector<std::string>;

std::string SpellRun(const LetterRun& run) {
  const char letter = run.letter == kBreakLetter ? '|' : static_cast<char>(run.letter);
  return Cat(std::string(1, letter), run.begin, "-", run.end, run.plus ? "+" : "");
}

// The runs of the text, or of the last piece, by their owners. Checks that other machines which a
// run enters see the same.
RunList ListRuns(const Pattern& pattern, const Text& text, uint64_t block_size, bool of_piece) {
  RunList list;
  std::vector<std::pair<uint64_t, std::string>> seen;
  const auto program = [&](Machine& machine, const Subquery& query) -> Task<SpanCursorPtr> {
    Task<RunEncoding> task = of_piece ? EncodePieceRuns(machine, query, query.outline.pieces.back())
                                      : EncodeTextRuns(machine, query);
    const RunEncoding encoding = co_await task;
    list.resize(encoding.whole.runs);
    RunReader runs(encoding);
    for (uint64_t i = encoding.touched.begin; i < encoding.touched.end; ++i) {
      seen.emplace_back(i, SpellRun(runs[i]));
      if (i >= encoding.owned.begin) list.at(i) += seen.back().second;
    }
    co_return NoMatches();
  };
  const auto outcome = RunSearch(pattern, text, {.whole_pattern = false},
                                 {.block_size = block_size, .check_count = false}, program);
  EXPECT_TRUE(outcome.ok() && outcome->counters.rounds.size() == 2) << outcome.status();
  for (const auto& [number, run] : seen) EXPECT_EQ(list.at(number), run);
  return list;
}

TEST(RunLength, JoinsARunThatCoversManyBlocks) {
  const Text text = Raw("a" + std::string(3100, 'N') + "aa");
  for (const uint64_t block_size : {1, 7, 1024, 3101, 5000}) {
    EXPECT_EQ(ListRuns(MustParse("a"), text, block_size, false),
              (RunList{"a0-1", "N1-3101", "a3101-3103"}));
  }
}

TEST(RunLength, FoldsLettersAndEndsRunsAtBreaks) {
  const Pattern pattern = MustParse("1", {.ignore_case = true});
  const std::string a(1, static_cast<char>(pattern.outline.alphabet.Fold('a')));
  for (uint64_t block_size = 1; block_size < 10; ++block_size) {
    EXPECT_EQ(ListRuns(pattern, Lines("aA\r\n\nA\ra"), block_size, false),
              (RunList{a + "0-2", "|2-5", a + "5-6", "\r6-7", a + "7-8"}));
    EXPECT_EQ(ListRuns(pattern, {{"aa", "A\n"}}, block_size, false),
              (RunList{a + "0-2", "|2-3", a + "3-4", "\n4-5"}));
  }
}

TEST(RunLength, GivesThePlusOfAnyBlockToTheWholeRunOfAPiece) {
  const Pattern pattern = MustParse("xoo+*o+oooookkkk+eee+eep");
  for (uint64_t block_size = 1; block_size < 22; ++block_size) {
    EXPECT_EQ(ListRuns(pattern, Raw(std::string(30, '.')), block_size, true),
              (RunList{"o0-6+", "k6-10+", "e10-15+", "p15-16"}));
  }
}

TEST(RunLength, AgreesWithTheDefinition) {
  Random random;
  for (int i = 0; i < 30; ++i) {
    std::string text;
    RunList expected;
    for (uint64_t runs = random.Between(1, 1500); runs > 0; --runs) {
      const uint64_t begin = text.size();
      text.append(random.Between(1, random.OneIn(200) ? 4000 : 3), "abc"[runs % 3]);
      expected.push_back(SpellRun({begin, text.size(), static_cast<RunLetter>(text.back())}));
    }
    ASSERT_EQ(ListRuns(MustParse("a"), Raw(text), random.Between(20, 6000), false), expected);
  }
}

}  // namespace
}  // namespace mpcmatch::test
