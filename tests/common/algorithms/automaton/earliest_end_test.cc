// The syntaxes whose matches end as early as they can, against the rule written out.

#include <algorithm>
#include <set>

#include <gmock/gmock.h>

#include "tests/common/algorithms/automaton/search.h"
#include "tests/support/random.h"

namespace mpcmatch::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr size_t kNoBound = 1000;

// From `min` to `max` of `letters`, or one of `alternatives`.
struct PlainTerm {
  std::string source;
  std::string letters;
  size_t min = 1;
  size_t max = 1;
  std::vector<std::string> alternatives;
};

size_t RunAt(std::string_view record, size_t at, std::string_view letters) {
  return std::min(record.find_first_not_of(letters, at), record.size()) - at;
}

std::set<size_t> EndsAfter(const PlainTerm& term, const std::set<size_t>& starts,
                           std::string_view record) {
  std::set<size_t> ends;
  for (const size_t at : starts) {
    for (const std::string& each : term.alternatives) {
      if (record.substr(at).starts_with(each)) ends.insert(at + each.size());
    }
    const size_t last = at + std::min(term.max, RunAt(record, at, term.letters));
    // Starts rise, so the ends of the earlier ones need not be added again.
    for (size_t end = std::max(at + term.min, ends.empty() ? 0 : *ends.rbegin()); end <= last;
         ++end)
      ends.insert(end);
  }
  return ends;
}

std::vector<Span> MatchesByRule(const std::vector<PlainTerm>& terms, std::string_view record) {
  size_t slack = 0;
  for (size_t i = terms.size(); i-- > 0 && terms[i].letters == terms.back().letters;)
    slack += terms[i].max - terms[i].min;
  std::vector<Span> matches;
  for (size_t start = 0; start < record.size(); ++start) {
    std::set<size_t> ends = {start};
    for (const PlainTerm& term : terms) ends = EndsAfter(term, ends, record);
    if (ends.empty()) continue;
    const size_t end = *ends.begin();
    matches.push_back({start, end + std::min(slack, RunAt(record, end, terms.back().letters))});
  }
  return matches;
}

void ExpectRule(const std::vector<PlainTerm>& kinds, const PlainTerm& needed,
                PatternOptions options) {
  Random random;
  for (int round = 0; round < 20; ++round) {
    std::vector<std::vector<PlainTerm>> patterns(30);
    std::vector<std::string> sources;
    for (std::vector<PlainTerm>& terms : patterns) {
      terms.resize(random.Between(1, 4));
      for (PlainTerm& term : terms) term = kinds[random.Between(0, kinds.size() - 1)];
      terms.insert(terms.begin() + random.Between(0, terms.size()), needed);
      sources.emplace_back();
      for (const PlainTerm& term : terms) sources.back() += term.source;
    }
    const std::string record = random.String(round % 2 == 0 ? "aabbc" : "aaaaaaab", 150);
    options.keep_trees = random.OneIn(2);
    const SpansOfEach found =
        SearchForAll(sources, options, Raw(record), {.block_size = random.Between(1, 20)});
    for (size_t i = 0; i < sources.size(); ++i) {
      ASSERT_EQ(found.spans[i], MatchesByRule(patterns[i], record))
          << sources[i] << " in " << record;
    }
  }
}

TEST(EarliestEnd, Wildcards) {
  std::vector<PlainTerm> kinds;
  for (const auto& [set, letters] :
       {std::pair("a", "a"), {"b", "b"}, {"[bc]", "bc"}, {"?", "abc"}}) {
    for (const auto& [counts, min, max] : {std::tuple("", 1, size_t{1}),
                                           {"+", 1, kNoBound},
                                           {"{0,}", 0, kNoBound},
                                           {"{3,}", 3, kNoBound},
                                           {"{0,2}", 0, 2},
                                           {"{2,5}", 2, 5},
                                           {"{4,110}", 4, 110}}) {
      kinds.push_back({Cat(set, counts), letters, static_cast<size_t>(min), max});
    }
  }
  ExpectRule(kinds, kinds[0], {});
}

TEST(EarliestEnd, HexWithAlternativesOfDifferentLengths) {
  ExpectRule({{"61", "a"},
              {"~61", "bc"},
              {"[1-3]", "abc", 1, 3},
              {"{-2}", "abc", 0, 2},
              {"[2-]", "abc", 2, kNoBound},
              {"[5-120]", "abc", 5, 120},
              {.source = "(61 61 62 | 61)", .alternatives = {"aab", "a"}},
              {.source = "(62 | 62 (61 | 63 63))", .alternatives = {"b", "ba", "bcc"}}},
             {.source = "(61 62 61 | 61 61 | 62)", .alternatives = {"aba", "aa", "b"}},
             {.syntax = Syntax::kHex});
}

TEST(EarliestEnd, WordsAndWholeRecordsChooseAmongTheEnds) {
  const PatternOptions words = {.whole_words = true};
  const PatternOptions records = {.whole_records = true};
  EXPECT_THAT(SpansAtAnyBlockSize("cat", words, Lines("concat cat_ cat.\ncat")),
              ElementsAre(Span{12, 15}, Span{17, 20}));
  EXPECT_THAT(SpansAtAnyBlockSize("a*b", words, Raw("a bc b b")), ElementsAre(Span{0, 6}));
  EXPECT_THAT(SpansAtAnyBlockSize("*b", words, Raw("aa ab")), ElementsAre(Span{0, 5}, Span{3, 5}));
  EXPECT_THAT(SpansAtAnyBlockSize("a*", words, Raw("abc d")), ElementsAre(Span{0, 3}));
  EXPECT_THAT(SpansAtAnyBlockSize("a?{1,3}", words, Raw("abc d e")), ElementsAre(Span{0, 3}));
  EXPECT_THAT(SpansAtAnyBlockSize("a*b", records, Lines("abb\r\nabc\nxab")),
              ElementsAre(Span{0, 3}));
  EXPECT_THAT(SpansAtAnyBlockSize("*b*", records, Text{{"a\nbc", "ac"}}), ElementsAre(Span{0, 4}));
}

TEST(EarliestEnd, PrositeAnchors) {
  const PatternOptions prosite = {.syntax = Syntax::kProsite};
  const Text text{{"MKMG", "AMK"}};
  EXPECT_THAT(SpansAtAnyBlockSize("<M-x.", prosite, text), ElementsAre(Span{0, 2}));
  EXPECT_THAT(SpansAtAnyBlockSize("M-{G}>", prosite, text), ElementsAre(Span{6, 8}));
  EXPECT_THAT(SpansAtAnyBlockSize("K-x(0,1)-[G>]", prosite, text),
              ElementsAre(Span{1, 4}, Span{7, 8}));
}

TEST(EarliestEnd, MinusStrandIsTheReverseComplement) {
  PatternOptions options = {.strands = Strands::kMinus};
  EXPECT_THAT(SpansAtAnyBlockSize("A{1,3}?{0,2}C", options, Raw("GATTTT")),
              ElementsAre(Span{0, 5}));
  options.syntax = Syntax::kRegex;
  EXPECT_THAT(SpansAtAnyBlockSize("^(AC|AAG)+", options, Raw("GTAGTCUU")),
              ElementsAre(Span{3, 8}, Span{5, 8}));
}

TEST(EarliestEnd, WideFindsBothForms) {
  using std::string_literals::operator""s;
  const PatternOptions wide = {.wide = true};
  EXPECT_THAT(SpansAtAnyBlockSize("k?y", wide, Raw("key k\0\x34\x12y\0"s)),
              ElementsAre(Span{0, 3}, Span{4, 10}));
  EXPECT_THAT(SpansAtAnyBlockSize("я😀[0-9]+", wide,
                                  Raw("\x4F\x04\x3D\xD8\0\xDE"
                                      "1\0"
                                      "2\0"s)),
              ElementsAre(Span{0, 10}));
  EXPECT_THAT(SpansAtAnyBlockSize("key", wide, Raw("k\0e\0y"s)), IsEmpty());
}

TEST(EarliestEnd, WideWordsHaveBoundaries) {
  std::string text;
  for (const char letter : std::string_view("bar crowbar bars bar")) text += {letter, '\0'};
  for (const char* expression : {"\\bbar\\b", "\\b(ba)+r\\b"}) {
    EXPECT_THAT(
        SpansAtAnyBlockSize(expression, {.syntax = Syntax::kRegex, .wide = true}, Raw(text)),
        ElementsAre(Span{0, 6}, Span{34, 40}));
  }
}

TEST(EarliestEnd, CaseIsFoldedBeyondAsciiInLines) {
  const PatternOptions lines = {.ignore_case = true, .content = Content::kLines};
  EXPECT_THAT(SpansAtAnyBlockSize("σр+", lines, Lines("ΣРр ςр")),
              ElementsAre(Span{0, 6}, Span{7, 11}));
  EXPECT_THAT(SpansAtAnyBlockSize("ß", lines, Lines("ẞ ss")), ElementsAre(Span{0, 3}));
  EXPECT_THAT(SpansAtAnyBlockSize("é", {.ignore_case = true}, Raw("Éé")), ElementsAre(Span{2, 4}));
}

}  // namespace
}  // namespace mpcmatch::test
