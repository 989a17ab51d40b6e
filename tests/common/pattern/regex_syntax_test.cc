// What the matches of a regular expression are is tested in common/algorithms/automaton.

#include "common/base/utf8.h"
#include "common/pattern/rewrites.h"
#include "tests/common/pattern/meaning.h"
#include "tests/support/random.h"

namespace mpcmatch {
namespace {

const PatternOptions kRawRegex = {.syntax = Syntax::kRegex};
const PatternOptions kRegexOnLines = {.syntax = Syntax::kRegex, .content = Content::kLines};

TEST(RegexSyntax, EscapesAndClasses) {
  EXPECT_EQ(Meaning(R"(\x41\x{42}\103\t\.\Q*+\E[]a-][^]b]a{b})", kRawRegex),
            "ABC\t.*+<-]a>^<]b>a{b}");
  EXPECT_EQ(Meaning(R"(\d[^\D][[:blank:]].(?s).\C)", kRawRegex),
            "<0123456789><0123456789><\t >^\n??");
  EXPECT_EQ(Meaning("a((?i)b(?-i:c)d)e(?P<name>f)", kRawRegex), "a<Bb>c<Dd>ef");
  EXPECT_EQ(Meaning("(?U)[ab]+c[ab]+?", kRawRegex), "tree <ab>{1,}?c<ab>{1,}");
  EXPECT_EQ(Meaning(R"(\p{Greek}\PL)", kRegexOnLines).substr(0, 8), "tree <>U");
}

TEST(RegexSyntax, IsFlatWhereItCanBe) {
  EXPECT_EQ(Meaning("(AC){2}.*?G+", kRegexOnLines), "ACAC * G+");
  EXPECT_EQ(Meaning("(a|b)é+?", kRegexOnLines).substr(0, 4), "tree");
  EXPECT_EQ(Meaning("(a|b)éc+dd*?", kRegexOnLines), "<ab>éc+d");
  EXPECT_EQ(Meaning("A.{2}C", {.syntax = Syntax::kRegex, .content = Content::kSequences}), "A??C");
  EXPECT_EQ(Meaning("(?i)é", kRegexOnLines), "\xC3<\x89\xA9>");
  for (const char* source : {"a.c", "a.*c", "a+[ab]", "^a", "ab|c", "a{1,2}"}) {
    EXPECT_EQ(Meaning(source, kRegexOnLines).substr(0, 4), "tree") << source;
  }
  // Such a set is no union of the bytes that the alphabet tells apart.
  EXPECT_EQ(Meaning("(?-i:a)b", {.syntax = Syntax::kRegex, .ignore_case = true}), "tree a<Bb>");
}

TEST(RegexSyntax, FaultsAreNamed) {
  for (const auto& [source, offset, reason] :
       std::vector<std::tuple<const char*, size_t, const char*>>{
           {R"((a)\1)", 3, "back-references"},
           {"(?P<a>b)(?P=a)", 8, "back-references"},
           {"a(?=b)", 1, "look-around"},
           {"(?<!a)b", 0, "look-around"},
           {"a++", 2, "possessive"},
           {"a{2}{3}", 4, "group"},
           {"*a", 0, "nothing to repeat"},
           {"a{,3}", 1, "{0,n}"},
           {"a(b", 1, "unclosed group"},
           {"a)", 1, "closes no group"},
           {"a[b", 1, "unclosed class"},
           {"[b-a]", 1, "backwards"},
           {R"(a\e)", 1, "bad escape"},
           {"a\\", 1, "ends in"},
           {R"(\x{110000})", 0, "10FFFF"},
           {R"(\p{Elvish})", 0, "no such Unicode class"},
           {"(?x)a", 0, "imsU"},
           {"a|", 0, "empty string"},
           {R"(\b)", 0, "empty string"},
           {"", 0, "empty"}}) {
    ExpectRefusal(source, offset, reason, kRegexOnLines);
  }
}

TEST(RegexSyntax, Limits) {
  const auto nested = [](size_t depth) { return Repeated("(a|b", depth) + Repeated(")+", depth); };
  EXPECT_EQ(Meaning(nested(kMaxNesting), kRawRegex).substr(0, 4), "tree");
  ExpectRefusal(nested(10'000), 4 * kMaxNesting, "limit of 250", kRawRegex);
  EXPECT_EQ(Meaning("((a{1000}){1000}){1000}", kRawRegex), "tree a{1000000000,1000000000}");
  ExpectRefusal("(((ab){1000}){1000}){1000}", 0, "limit of 1000000 states", kRawRegex);
  ExpectRefusal("c(" + Repeated("a?b?", 500) + ")*", 0, "limit of 1000000 states", kRawRegex);
  ExpectRefusal(std::string(kMiB + 1, 'a'), 0, "limit of 1 MiB", kRawRegex);
}

// Whether `node`, which is made of sets, sequences and choices, matches all of `bytes`.
bool Spells(const Expression& node, std::string_view bytes) {
  if (node.is_set()) return bytes.size() == 1 && node.set().bytes[static_cast<uint8_t>(bytes[0])];
  if (node.kind() == Expression::Kind::kChoice) {
    return std::ranges::any_of(node.parts(),
                               [&](const Expression& part) { return Spells(part, bytes); });
  }
  size_t at = 0;
  return node.parts().size() == bytes.size() &&
         std::ranges::all_of(node.parts(), [&](const Expression& part) {
           return Spells(part, bytes.substr(at++, 1));
         });
}

TEST(Rewrites, RangesOfCodePointsAreSpelledExactly) {
  test::Random random;
  const auto pick = [&random] {
    return static_cast<char32_t>(random.Between(0x80, kLastCodePoint >> random.Between(0, 12)));
  };
  for (int round = 0; round < 300; ++round) {
    const auto [first, last] = std::minmax({pick(), pick()});
    const Expression set = Expression::Set(CharacterSet::OfCodePoints({{first, last}}));
    const Expression utf8 = SpelledInUtf8(set);
    const Expression utf16 = SpelledInUtf16(set);
    for (const char32_t each :
         {first, last, char32_t{first - 1}, char32_t{last + 1}, pick(), pick(), pick(), pick()}) {
      if ((each >= 0xD800 && each <= 0xDFFF) || each > kLastCodePoint) continue;
      const char32_t high = each - 0x10000;
      const std::u16string units =
          each < 0x10000 ? std::u16string(1, each)
                         : std::u16string{static_cast<char16_t>(0xD800 + (high >> 10)),
                                          static_cast<char16_t>(0xDC00 + high % 1024)};
      const bool inside = first <= each && each <= last;
      ASSERT_EQ(DecodeUtf8(EncodeUtf8(each)), each);
      ASSERT_EQ(Spells(utf8, EncodeUtf8(each)), inside);
      ASSERT_EQ(Spells(utf16, {reinterpret_cast<const char*>(units.data()), 2 * units.size()}),
                inside);
    }
  }
}

TEST(TreeCodec, RefusesEveryTreeThatIsCutShort) {
  const std::string_view source = R"(^(é|[^b]c){2,300}?\b)";
  const std::string whole = ParsePatterns({&source, 1}, kRegexOnLines)->trees;
  for (size_t size = 0; size <= whole.size(); ++size) {
    std::string_view bytes = std::string_view(whole).substr(0, size);
    EXPECT_EQ(DecodeTree(bytes).has_value(), size == whole.size()) << size;
  }
}

}  // namespace
}  // namespace mpcmatch
