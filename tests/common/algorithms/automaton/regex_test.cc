// Regular expressions on many machines, against RE2.

#include <gmock/gmock.h>

#include "tests/common/algorithms/automaton/search.h"
#include "tests/support/regex_oracle.h"

namespace mpcmatch::test {
namespace {

using testing::ElementsAre;

// Also as flat patterns, where they can be.
void ExpectMatchesOfRe2(const std::vector<std::string>& expressions, const Text& text,
                        const std::vector<uint64_t>& block_sizes) {
  std::vector<std::vector<Span>> expected;
  expected.reserve(expressions.size());
  for (const std::string& expression : expressions)
    expected.push_back(Re2Matches(expression, text));
  const auto compare = [&](uint64_t block_size, bool keep_trees) {
    PatternOptions options = AsRegex(text);
    options.keep_trees = keep_trees;
    const Simulation simulation{.block_size = block_size, .check_count = block_size > 2};
    const SpansOfEach found = SearchForAll(expressions, options, text, simulation);
    for (size_t i = 0; i < expressions.size(); ++i) {
      ASSERT_EQ(found.spans[i], expected[i])
          << expressions[i] << " at " << block_size << " in " << Quote(text.sections[0]);
    }
  };
  for (const uint64_t block_size : block_sizes) compare(block_size, /*keep_trees=*/true);
  compare(block_sizes.back(), /*keep_trees=*/false);
}

TEST(Regex, EverySmallExpressionOnEverySmallText) {
  const std::vector<std::string> expressions = AllExpressions(
      {"a", "b", "."}, {"*", "+", "?", "*?", "+?", "??", "{2}", "{1,2}", "{2,3}?", "{2,}"}, 4);
  EXPECT_GT(expressions.size(), 2500);
  ExpectMatchesOfRe2(expressions, {AllStrings({"a", "b"}, 1, 5)}, {1, 2, 3, 5, kKiB});
}

TEST(Regex, EverySmallExpressionWithAssertions) {
  const std::vector<std::string> expressions =
      AllExpressions({"a", ".", "^", "$", "\\b", "\\B"}, {"*", "+?", "?"}, 4);
  ExpectMatchesOfRe2(expressions, {AllStrings({"a", "-"}, 1, 4)}, {1, 2, 3, kKiB});
}

TEST(Regex, LoopsWhoseBodyCanBeEmptyPreferWhatRe2Does) {
  std::vector<std::string> expressions;
  for (const std::string& body : AllStrings({"a?", "b??", "a*?", "|", "b", "\\b"}, 1, 3)) {
    for (const char* repeat : {"*", "+", "*?"}) expressions.push_back(Cat("c(", body, ")", repeat));
  }
  Text text;
  for (const std::string& rest : AllStrings({"a", "b"}, 0, 4)) text.sections.push_back("c" + rest);
  ExpectMatchesOfRe2(expressions, text, {2, kKiB});
}

std::string RandomRuns(Random& random, const std::vector<std::string>& units, size_t size) {
  std::string text;
  while (text.size() < size) {
    const std::string unit =
        units[random.Between(0, units.size() - 1)] + units[random.Between(0, 1)];
    for (uint64_t copies = random.OneIn(6) ? random.Between(1, 40) : 1; copies > 0; --copies)
      text += unit;
  }
  return text;
}

TEST(Regex, RandomExpressionsInLongRecords) {
  Random random;
  for (int round = 0; round < 12; ++round) {
    std::vector<std::string> expressions(25);
    for (std::string& each : expressions)
      each = RandomExpression(
          random, {"a", "b", "ab", ".", "[^a]", "\\n", "(?s:.)", "(?m:^)", "(?m:$)", "\\b"});
    const Text text{{RandomRuns(random, {"", "a", "b", "b", "a", "c", "\n"}, 500), "",
                     RandomRuns(random, {"a", "b"}, 200)}};
    ExpectMatchesOfRe2(expressions, text, {random.Between(1, 4), random.Between(5, 40), 300});
  }
}

TEST(Regex, CharactersOfUtf8CrossBlocksInLines) {
  Random random;
  for (int round = 0; round < 12; ++round) {
    std::vector<std::string> expressions(25);
    for (std::string& each : expressions) {
      each = RandomExpression(random, {"a", "é", "😀", ".", "[^é]", "[a€]", "\\pL", "\\W", "(?i:É)",
                                       "(?i:k)", "^", "$", "\\b"});
    }
    const Text text = Lines(
        RandomRuns(random, {"", "é", "a", "€", "😀", "É", "\u212A", "\r", "\n", "\r\n"}, 400));
    ExpectMatchesOfRe2(expressions, text, {1, random.Between(2, 5), 150});
  }
}

TEST(Regex, SweepsSkipWhatLeavesNoTrace) {
  Random random;
  for (int round = 0; round < 30; ++round) {
    std::vector<std::string> expressions(10);
    for (std::string& each : expressions) {
      const auto word = [&] {
        return Cat("(", random.String("abc", random.Between(1, 9)),
                   random.OneIn(3) ? "|c(ab)+" : "", ")");
      };
      each = Cat(word(), std::array{".*", ".*?", "[^d]+", "(?s:.)*?"}[random.Between(0, 3)], word(),
                 random.OneIn(3) ? ".{2,4}" : "", random.OneIn(2) ? ".*?" + word() : "",
                 random.OneIn(8) ? "$" : "");
    }
    std::string text = random.String("abc", 2000);
    for (const char* rare : {"d", "é", "\n"}) text.insert(random.Between(0, 1000), rare);
    ExpectMatchesOfRe2(expressions, Raw(text), {random.Between(100, 700)});
  }
}

TEST(Regex, ListsIgnoreTheCaseOfOtherScripts) {
  Random random;
  const std::vector<std::string> letters = {"а", "А", "р", "Р",      "о", "О", "σ",
                                            "Σ", "ς", "k", "\u212A", "é", "É"};
  const auto word = [&](size_t size) {
    std::string all;
    while (size-- > 0) all += letters[random.Between(0, letters.size() - 1)];
    return all;
  };
  std::vector<std::string> words(60);
  for (std::string& each : words) each = word(random.Between(1, 6));
  const Text text = Lines(word(3000));
  PatternOptions options = AsRegex(text);
  options.ignore_case = true;
  const SpansOfEach found = SearchForAll(words, options, text, {.block_size = 1000});
  for (size_t i = 0; i < words.size(); ++i)
    EXPECT_EQ(found.spans[i], Re2Matches("(?i)" + words[i], text)) << words[i];
}

TEST(Regex, SweepsLeapOverTextThatRepeats) {
  Random random;
  for (int round = 0; round < 8; ++round) {
    // Few starts keep RE2 quick, and each of them has a long way to go.
    std::vector<std::string> expressions = {"c(...){3,}?b$", "c.{900}(.{7})*c", "c(é|a|-)*b",
                                            "c.*\\bb"};
    while (expressions.size() < 15)
      expressions.push_back(
          Cat("c(", RandomExpression(random, {"a", "é", "..", "[^c]", "\\b"}), ")+[bc]"));
    std::string line;
    for (int stretch = 0; stretch < 4; ++stretch) {
      line += "c" + random.String("abc", 3);
      const char* const unit =
          std::array{"a", "é", "a-", "aéa-", "aaaaaaaaaa-"}[random.Between(0, 4)];
      for (uint64_t copies = random.Between(1000, 5000); copies > 0; --copies) line += unit;
    }
    ExpectMatchesOfRe2(expressions, Lines(line + "b\n"), {random.Between(4000, 9000)});
  }
}

TEST(Regex, StrayByteIsOneCharacter) {
  const Text text = Lines("a\xE9z a\xE2\x82z \xC3\xA9\xA9");
  EXPECT_THAT(SpansAtAnyBlockSize("a.z", AsRegex(text), text), ElementsAre(Span{0, 3}));
  EXPECT_THAT(SpansAtAnyBlockSize("a[^x]{2}z", AsRegex(text), text), ElementsAre(Span{4, 8}));
  EXPECT_THAT(SpansAtAnyBlockSize("^a.*$", AsRegex(text), text), ElementsAre(Span{0, 12}));
  EXPECT_THAT(SpansAtAnyBlockSize(".$", AsRegex(text), text), ElementsAre(Span{11, 12}));
}

TEST(Regex, WrittenCharacterIsItsBytesInOtherFormats) {
  const Text text = Raw("é\xE9€я");
  EXPECT_THAT(SpansAtAnyBlockSize("é+", AsRegex(text), text), ElementsAre(Span{0, 2}));
  EXPECT_THAT(SpansAtAnyBlockSize("\\xE9", AsRegex(text), text), ElementsAre(Span{2, 3}));
  EXPECT_THAT(SpansAtAnyBlockSize("\\p{Cyrillic}", AsRegex(text), text), ElementsAre(Span{6, 8}));
  EXPECT_THAT(SpansAtAnyBlockSize("[а-я€]", AsRegex(text), text),
              ElementsAre(Span{3, 6}, Span{6, 8}));
}

}  // namespace
}  // namespace mpcmatch::test
