// Every algorithm for `*` gives the reference's answer.
#include <gtest/gtest.h>

#include "tests/common/algorithms/star/star_search.h"

namespace mpcmatch::test {
namespace {

class StarAnswers : public testing::TestWithParam<StarVariant> {
 protected:
  // At each of `block_sizes` at which the algorithm takes the pattern.
  static void Check(const std::string& source, const Text& text,
                    const std::vector<uint64_t>& block_sizes, const PatternOptions& options = {}) {
    const Pattern pattern = MustParse(source, options);
    for (const uint64_t block_size : block_sizes) {
      if (HasFailure() || !GetParam().Takes(pattern, block_size)) continue;
      ExpectReference(GetParam(), source, text, block_size, options);
    }
  }

  static void ExpectMatches(const std::string& source, const Text& text, uint64_t block_size,
                            const std::vector<Span>& expected) {
    const auto outcome = GetParam().Run(MustParse(source), text, {.block_size = block_size});
    ASSERT_TRUE(outcome.ok()) << outcome.status();
    EXPECT_EQ(outcome->matches, expected) << source;
  }

  static bool LiteralsOnly() { return GetParam().algorithm == Algorithm::kStarGraph; }

  Random random_;
};

// The paper tries only the borders of "abaaba" that differ by its period, and 1 is not among them.
TEST_P(StarAnswers, FindsAPieceThatCrossesABoundaryAtAShortBorder) {
  ExpectMatches("x*abaabac",
                Raw("x-abaaba"
                    "baabac"),
                8, {{0, 14}});
}

// The paper ties its sink to the last occurrence of the last piece, which no edge leads to.
TEST_P(StarAnswers, EndsAtTheEarliestOccurrenceOfTheLastPiece) {
  ExpectMatches("a*b", Raw("abb"), 2, {{0, 2}});
}

TEST_P(StarAnswers, ReportsEveryStartInsideItsRecord) {
  ExpectMatches("A*T", Raw("AATT"), 2, {{0, 3}, {1, 3}});
  ExpectMatches("A*T", Lines("A-\nT\r\nAA-TA\nT"), 2, {{6, 10}, {7, 10}});
}

TEST_P(StarAnswers, PiecesDoNotOverlap) {
  Check("aba*aba", Raw("ababa-ababaaba"), {1, 2, 3, 6, 7, 20});
  Check("aba*bab", Raw("abab-ababab"), {1, 2, 3, 6, 7, 20});
}

TEST_P(StarAnswers, FindsAShortPieceWhereALongOneWouldPassTheEndOfTheText) {
  Check("aaaaa*b", Raw("aaaaaab"), {1, 3, 7});
}

TEST_P(StarAnswers, AllSmallPatternsOnAllSmallRecords) {
  const std::vector<std::string> pieces =
      LiteralsOnly() ? AllStrings({"a", "b"}, 1, 3) : AllStrings({"a", "b", "?", "a+"}, 1, 2);
  const Text text{AllStrings({"a", "b"}, 4, 4)};
  for (const std::string& first : pieces) {
    for (const std::string& second : pieces) {
      Check(Cat(first, "*", second), text,
            {random_.Between(GetParam().algorithm == Algorithm::kStarDp ? 4 : 2, 7)});
    }
  }
}

TEST_P(StarAnswers, RandomPatterns) {
  for (int i = 0; i < 50; ++i) {
    const std::string source = LiteralsOnly()
                                   ? PrefixFreeSource(random_, 4, 5)
                                   : Cat(random_.PatternSource("?[+*", random_.Between(1, 6)), "*",
                                         random_.PatternSource("?[+*", random_.Between(1, 5)));
    const PatternOptions options{.ignore_case = random_.OneIn(3)};
    const Pattern pattern = MustParse(source, options);
    const uint64_t size = pattern.outline.size();
    Check(source, random_.TextFor(pattern),
          {random_.Between(1, size), size + random_.Between(0, 2), random_.Between(size, 400)},
          options);
  }
}

TEST_P(StarAnswers, LongPieces) {
  for (int i = 0; i < 10; ++i) {
    const size_t longest = i % 5 == 0 ? 400 : 40;
    const std::string_view kinds = i % 2 == 0 ? "+" : "?[";
    const std::string source =
        LiteralsOnly() ? PrefixFreeSource(random_, 6, longest)
                       : Cat(random_.PatternSource(kinds, random_.Between(1, 40)), "*ab*",
                             random_.PatternSource(kinds, random_.Between(1, 40)));
    const Pattern pattern = MustParse(source);
    const uint64_t size = pattern.outline.size();
    Check(source, random_.TextFor(pattern), {size / 8 + 7, size, 4 * size});
  }
}

TEST_P(StarAnswers, RunsOverManyBlocks) {
  const std::string run(300, 'a');
  const Text text{{Cat("xb", run, "b", run, "cb", run), Cat(run, "b", run, "\n", run)}};
  for (const std::string source : {"a*b", "b*a", "a+b*c", "b*a+", "b*ba+c", "?a+?*aa+", "x*a+c*a+",
                                   "a{70}b*a{90}", "b*a{90}*c", "a*a*a*a*a*a*a*b"}) {
    Check(source, text, {11, 50, 200, 700});
    Check(source, {text.sections, true}, {40});
  }
}

TEST_P(StarAnswers, PeriodicText) {
  const Text text = Raw(Cat(Repeated("ab", 400), "c", Repeated("ab", 300), Repeated("abc", 200)));
  for (const size_t periods : {1, 20, 150}) {
    Check(Cat(Repeated("ab", periods), "*", Repeated("ba", periods), "*cab"), text, {17, 100, 900});
  }
}

// Chains that do not merge go side by side.
TEST_P(StarAnswers, ManyPiecesInNearlyPeriodicText) {
  for (const char* unit : {"a*b*", "ab*ba*", "a+b*?a*", "b*a?{2}*a+*"}) {
    std::string text = Repeated("ab", 1500);
    for (int flaws = 0; flaws < 6; ++flaws)
      text[random_.Between(0, text.size() - 1)] = random_.Pick("abc\n");
    Check(Repeated(unit, random_.Between(10, 40)) + "b+", Lines(text), {700, 4000});
    Check(Repeated(unit, 30), Raw(text), {1000});
  }
}

TEST_P(StarAnswers, RowsOfEqualPieces) {
  for (int i = 0; i < 25; ++i) {
    const std::string row =
        Repeated(random_.PatternSource("?+", random_.Between(1, 2)) + '*', random_.Between(8, 20));
    const std::string source = Cat(random_.OneIn(2) ? "b*" : "", row, random_.OneIn(2) ? "c" : "");
    Check(source, Lines(random_.String(Repeated("aaab", 20) + "ccc\n", 500)), {20, 50, 300});
  }
}

TEST_P(StarAnswers, ThousandsOfStartsWithOneEnd) {
  std::string record = random_.String("aab", 20000);
  for (int i = 0; i < 8; ++i) record[random_.Between(0, record.size() - 1)] = 'c';
  Check("a*ba*bb*c", Raw(record), {6000, 30000});
}

TEST_P(StarAnswers, ManyRarePieces) {
  const std::string record = random_.String("acgt", 9000);
  std::string source;
  for (size_t at = 0; at + 90 < record.size(); at += 90) {
    std::string piece = record.substr(at, random_.Between(9, 20));
    if (!LiteralsOnly()) piece.replace(random_.Between(0, 8), 1, random_.OneIn(2) ? "?" : "[^x]");
    source += piece + '*';
  }
  Check(source, Raw(record.substr(0, 20) + record), {300, 2500});
}

TEST_P(StarAnswers, TenThousandPieces) {
  const std::string record = Cat("<", random_.String("abcdefgh", 160'000), ">");
  std::string source = "<*";
  for (size_t at = 1; at + 16 < record.size(); at += 16) source += record.substr(at, 14) + '*';
  ExpectMatches(source + ">", Raw(Cat(record.substr(1), record)), 150'000,
                {{record.size() - 1, 2 * record.size() - 1}});
}

TEST_P(StarAnswers, ARarePieceAfterACommonOne) {
  std::string file;
  for (int line = 0; line < 200; ++line) {
    file += random_.String(random_.OneIn(10) ? "aabxy" : "aab", random_.Between(0, 150));
    file += random_.OneIn(2) ? "\n" : "\r\n";
  }
  for (const std::string source : {"a*xy", "a*?x*b", "?*y?"}) {
    Check(source, Lines(file), {100, 5000, 100000});
  }
}

INSTANTIATE_TEST_SUITE_P(Variants, StarAnswers,
                         testing::Values(kDp, kGraph, kRelay, kRelayOfBlocks, kRelayOfPieces),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace mpcmatch::test
