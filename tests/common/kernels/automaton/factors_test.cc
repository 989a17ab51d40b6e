#include "common/kernels/automaton/factors.h"

#include <gmock/gmock.h>

#include "common/kernels/automaton/automaton.h"
#include "common/pattern/tree_codec.h"
#include "tests/support/reference.h"
#include "tests/support/regex_oracle.h"

namespace mpcmatch::test {
namespace {

using testing::ElementsAre;

PatternTree TreeOfRegex(const std::string& expression, const Text& text = Raw("")) {
  const PatternSet set = MustParseAll({expression}, AsRegex(text));
  std::string_view bytes = set.trees;
  return DecodeTree(bytes).value();
}

Factors FactorsOf(const std::string& expression) {
  Histogram histogram{};
  for (const uint8_t byte : std::string_view("abcdefghijklmnopqrstuvwxyz ")) histogram[byte] = 1000;
  ChanceModel model(histogram);
  return ChooseFactors(TreeOfRegex(expression).root, model);
}

// A set of several bytes is a question mark.
std::vector<std::string> RowsOf(const Factors& factors) {
  std::vector<std::string> rows;
  for (const std::vector<ByteSet>& row : factors.rows) {
    rows.emplace_back();
    for (const ByteSet& bytes : row)
      rows.back() += bytes.count() == 1 ? static_cast<char>(bytes._Find_first()) : '?';
  }
  return rows;
}

TEST(Factors, TheRarestPartIsChosenWithItsLead) {
  const Factors factors = FactorsOf("[a-z]{2,50}_MAX_\\w*");
  EXPECT_THAT(RowsOf(factors), ElementsAre("??_MAX_"));
  EXPECT_EQ(factors.lead.shortest, 0);
  EXPECT_EQ(factors.lead.longest, 48);
  EXPECT_EQ(factors.lead.bytes, ByteRange('a', 'z'));
}

TEST(Factors, EachAlternativeHasOne) {
  EXPECT_THAT(RowsOf(FactorsOf("ERROR.*|a*WARNING")), ElementsAre("ERROR", "WARNING"));
}

bool HoldsAFactor(std::string_view match, const Factors& factors) {
  for (size_t lead = 0; lead < match.size() && lead <= factors.lead.longest; ++lead) {
    const auto is_here = [rest = match.substr(lead)](const std::vector<ByteSet>& row) {
      return row.size() <= rest.size() &&
             std::ranges::equal(row, rest.substr(0, row.size()),
                                [](const ByteSet& bytes, uint8_t byte) { return bytes[byte]; });
    };
    if (lead >= factors.lead.shortest && std::ranges::any_of(factors.rows, is_here)) return true;
    if (!factors.lead.bytes[static_cast<uint8_t>(match[lead])]) break;
  }
  return false;
}

TEST(Factors, EveryMatchHoldsOneWhateverTheHistogram) {
  Random random;
  for (int round = 0; round < 4000; ++round) {
    const std::string expression = RandomExpression(
        random, {"a", "b", "c", "é", "ab", "[aé€]", "[bc]", ".", "\\b", "a|b+|cc?"});
    std::string line;
    while (line.size() < 120)
      line += std::array{"a", "b", "c", "ab", "aaa", "é", "€"}[random.Between(0, 6)];
    Histogram histogram{};
    for (const uint8_t byte : std::string_view("abcé€-"))
      histogram[byte] = uint64_t{1} << random.Between(0, 24);
    ChanceModel model(histogram);
    const Factors factors = ChooseFactors(TreeOfRegex(expression, Lines("")).root, model);
    for (const auto [start, end] : Re2Matches(expression, Lines(line))) {
      ASSERT_TRUE(HoldsAFactor(line.substr(start, end - start), factors))
          << expression << " in " << line.substr(start, end - start);
    }
  }
}

TEST(Automaton, GapIsOneStateWhateverItsLength) {
  SetStore sets;
  EXPECT_EQ(Automaton::Compile(TreeOfRegex("a.{0,10}b"), sets).states.size(), 5);
  EXPECT_EQ(Automaton::Compile(TreeOfRegex("a.{0,1000000}b"), sets).states.size(), 5);
}

TEST(Automaton, HasNoMoreStatesThanItsTreeSays) {
  Random random;
  SetStore sets;
  for (int round = 0; round < 2000; ++round) {
    const std::string expression = RandomExpression(random, {"a", "b?", "\\b", "^", "c*"});
    const PatternTree tree = TreeOfRegex(expression);
    ASSERT_LE(Automaton::Compile(tree, sets).states.size(), tree.root.states() + 1) << expression;
  }
}

}  // namespace
}  // namespace mpcmatch::test
