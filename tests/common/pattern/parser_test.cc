#include "common/pattern/parser.h"

#include <gtest/gtest.h>

#include "common/pattern/nucleotides.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch {
namespace {

const PatternOptions kAsHex = {.syntax = Syntax::kHex};
const PatternOptions kAsIupac = {.iupac = true};

std::string SpellBytes(const ByteSet& bytes) {
  if (bytes.all()) return "?";
  if (bytes.count() > 128) return Cat("^", SpellBytes(~bytes));
  std::string members;
  for (int byte = 0; byte < 256; ++byte) {
    if (bytes[byte]) members += static_cast<char>(byte);
  }
  return members.size() == 1 ? members : Cat("<", members, ">");
}

absl::Status CheckPattern(std::string_view source, const PatternOptions& options) {
  const std::optional<PatternFault> fault = CheckPatterns({&source, 1}, options);
  return fault ? fault->error : absl::OkStatus();
}

// The bytes that each element accepts, with " * " between pieces; or the error.
std::string Meaning(std::string_view source, const PatternOptions& options = {}) {
  const absl::StatusOr<Pattern> pattern = ParsePattern(source, options);
  EXPECT_EQ(pattern.status(), CheckPattern(source, options));
  if (!pattern.ok()) return std::string(pattern.status().message());
  std::string meaning;
  for (const Piece& piece : pattern->outline.pieces) {
    if (piece.begin > 0) meaning += " * ";
    for (const Element element : pattern->ElementsOf(piece)) {
      meaning += SpellBytes(pattern->outline.alphabet.AcceptedBy(element.symbol()));
      if (element.plus()) meaning += "+";
    }
  }
  return meaning;
}

void ExpectRefusal(std::string_view source, size_t offset, std::string_view reason,
                   const PatternOptions& options = {}) {
  const absl::Status status = CheckPattern(source, options);
  const std::string message(status.message());
  EXPECT_TRUE(absl::IsInvalidArgument(status)) << source.substr(0, 80);
  EXPECT_NE(message.find(Cat(", offset ", offset, ": ")), std::string::npos) << message;
  EXPECT_NE(message.find(reason), std::string::npos) << message;
}

std::string Repeated(std::string_view part, size_t count) {
  std::string whole;
  for (size_t i = 0; i < count; ++i) whole += part;
  return whole;
}

TEST(WildcardSyntax, ElementsAndRepeats) {
  EXPECT_EQ(Meaning("ab?c+d"), "ab?c+d");
  EXPECT_EQ(Meaning("xa{3}[bc]{2}?{2}"), "xaaa<bc><bc>??");
  EXPECT_EQ(Meaning("a{3}+"), "aaa+");
  EXPECT_EQ(Meaning("]}é"), "]}é");
}

TEST(WildcardSyntax, StarsSeparatePiecesAndVanishAtTheEnds) {
  EXPECT_EQ(Meaning("**ab***c+*?*"), "ab * c+ * ?");
}

TEST(WildcardSyntax, Escapes) {
  EXPECT_EQ(Meaning(R"(\x41\xfF\n\r\t\\\*\[\{)"), "A\xff\n\r\t\\*[{");
  EXPECT_EQ(Meaning(R"(\xe9+\?{2})"), "\xe9+??");
  EXPECT_FALSE(ParsePattern(R"(\?)")->outline.pieces[0].has_any);
}

TEST(WildcardSyntax, Sets) {
  EXPECT_EQ(Meaning("[a-dx]"), "<abcdx>");
  EXPECT_EQ(Meaning("[^ab]"), "^<ab>");
  EXPECT_EQ(Meaning("[-a][a-][a^]"), "<-a><-a><^a>");
  EXPECT_EQ(Meaning(R"([?*+[\]][\x80-\x81])"), "<*+?[]><\x80\x81>");
}

TEST(WildcardSyntax, SetsOfOneByteOrOfAllAreNoSets) {
  const Piece piece = ParsePattern(R"([a][\x00-\xff])")->outline.pieces[0];
  EXPECT_TRUE(piece.has_any);
  EXPECT_FALSE(piece.has_set);
}

TEST(WildcardSyntax, OnlyAFinalRunWithAPlusLeavesTheEndOpen) {
  for (const char* open : {"a+", "ca+", "ca+a", "b*a+aa", "a+*"}) {
    EXPECT_TRUE(ParsePattern(open)->outline.pieces.back().open_end) << open;
  }
  for (const char* closed : {"aa", "a+b", "a+?", "a+*a", "a+ba"}) {
    EXPECT_FALSE(ParsePattern(closed)->outline.pieces.back().open_end) << closed;
  }
}

TEST(WildcardSyntax, FaultsNameTheirOffset) {
  ExpectRefusal("", 0, "empty");
  ExpectRefusal("**", 2, "empty");
  ExpectRefusal("+a", 0, "nothing to repeat");
  ExpectRefusal("a*{2}", 2, "nothing to repeat");
  ExpectRefusal("a++", 2, "nothing to repeat");
  ExpectRefusal("ab[c", 2, "unclosed set");
  ExpectRefusal("a[]", 1, "empty set");
  ExpectRefusal(R"([^\x00-\xff])", 0, "empty set");
  ExpectRefusal("[az-b]", 2, "backwards");
  ExpectRefusal("a\\", 1, "bad escape");
  ExpectRefusal(R"(a\x4)", 1, "bad escape");
  ExpectRefusal(R"([a\d])", 2, "bad escape");
  ExpectRefusal("a{}", 1, "expected a count");
  ExpectRefusal("a{2", 1, "expected a count");
  ExpectRefusal("a{0}", 1, "at least 1");
}

TEST(WildcardSyntax, ReservedFormsAreRefused) {
  ExpectRefusal("a{1,2}", 1, "reserved");
  ExpectRefusal("a?+", 2, "literal byte");
  ExpectRefusal("[a]+", 3, "literal byte");
  ExpectRefusal("?{2}+", 4, "literal byte");
  ExpectRefusal("é+", 2, "reserved");
  ExpectRefusal("é{2}", 2, "reserved");
  ExpectRefusal("[aé]", 2, "reserved");
}

TEST(FixedSyntax, EveryByteIsItself) {
  const Pattern pattern = *ParsePattern("a+[?*\\", {.syntax = Syntax::kFixed});
  EXPECT_EQ(pattern.outline.size(), 6U);
  EXPECT_TRUE(pattern.outline.pieces[0].is_literal());
}

TEST(HexSyntax, BytesNibblesAndGaps) {
  EXPECT_EQ(Meaning("4D5a ?? [2]\n{1} 41 [-] 42 * 43", kAsHex), "MZ????A * B * C");
  EXPECT_EQ(Meaning("3?", kAsHex), "<0123456789:;<=>?>");
  const Pattern low = *ParsePattern("?1", kAsHex);
  const ByteSet bytes = low.outline.alphabet.AcceptedBy(low.elements[0].symbol());
  EXPECT_TRUE(bytes.count() == 16 && bytes[0x01] && bytes[0xF1]);
}

TEST(HexSyntax, Faults) {
  ExpectRefusal("4D 5", 3, "two digits", kAsHex);
  ExpectRefusal("4 D", 0, "two digits", kAsHex);
  ExpectRefusal("4D zz", 3, "expected two hex digits", kAsHex);
  for (const char* reserved : {"4D [1-2]", "4D {1-2}", "4D ~00", "4D (00|01)", "4D [2-]"}) {
    ExpectRefusal(reserved, 3, "reserved", kAsHex);
  }
}

TEST(IgnoreCase, FoldsBeforeItNegates) {
  EXPECT_EQ(Meaning("a+1[^b][Y-a]", {.ignore_case = true}), "<Aa>+1^<Bb><AYZ[\\]^_`ayz>");
  EXPECT_TRUE(ParsePattern("aB", {.ignore_case = true})->outline.pieces[0].is_literal());
}

TEST(Iupac, ACodeAcceptsTheCodesForItsSubsets) {
  EXPECT_EQ(Meaning("ARU+", kAsIupac), "A<AGR><TU>+");
  EXPECT_EQ(Meaning("N", kAsIupac), "<ABCDGHKMNRSTUVWY>");
  EXPECT_EQ(Meaning("y", {.iupac = true, .ignore_case = true}), "<CTUYctuy>");
  EXPECT_EQ(Meaning(R"(\x4e+)", kAsIupac), "N+");
  ExpectRefusal("AN+", 2, "ambiguity code", kAsIupac);
  ExpectRefusal("ACX", 2, "not a nucleotide code", kAsIupac);
  EXPECT_FALSE(CheckPattern("41", {.syntax = Syntax::kHex, .iupac = true}).ok());
}

TEST(ReverseComplement, MirrorsElementsAndPieces) {
  const PatternOptions minus = {.strands = Strands::kMinus};
  EXPECT_EQ(Meaning("A+c?*[AC][^G]*R-", minus), "-Y * ^C<GTU> * ?g<TU>+");
  EXPECT_TRUE(ParsePattern("A+C", minus)->outline.pieces.back().open_end);
  EXPECT_EQ(Meaning("AR", {.iupac = true, .strands = Strands::kMinus}), "<CTUY><TU>");
}

TEST(ReverseComplement, ComplementIsItsOwnInverseButForU) {
  for (int byte = 0; byte < 256; ++byte) {
    EXPECT_EQ(Complement(Complement(byte)), byte == 'U' ? 'T' : byte == 'u' ? 't' : byte);
  }
}

TEST(Limits, SizeWithRepeatsWrittenOut) {
  EXPECT_TRUE(CheckPattern("a{1073741824}", {}).ok());
  ExpectRefusal("a{1073741824}b", 13, "limit of 1 GiB");
  ExpectRefusal("ab{99999999999999999999999}", 1, "limit of 1 GiB");
}

TEST(Limits, Stars) {
  EXPECT_TRUE(CheckPattern("a" + std::string(kMaxStars, '*'), {}).ok());
  ExpectRefusal("a" + std::string(kMaxStars + 1, '*'), kMaxStars + 1, "stars");
}

TEST(Limits, MixedPieces) {
  EXPECT_TRUE(CheckPattern("a+?{4095}*a+b{9999}*?{9999}", {}).ok());
  ExpectRefusal("a+?{4096}*b", 9, "limit of 4096");
}

TEST(Limits, DifferentSets) {
  std::string source;
  for (uint32_t number = 1; number <= kMaxSets + 1; ++number) {
    if (number == kMaxSets + 1) {
      EXPECT_TRUE(CheckPattern(source + "[0a]", {}).ok());
    }
    source += "[0";
    for (int bit = 0; bit < 16; ++bit) source.append(number >> bit & 1, 'a' + bit);
    source += "]";
  }
  ExpectRefusal(source, source.size(), "different sets");
}

TEST(ParsePattern, ALongPatternCrossesItsBuffersIntact) {
  const size_t copies = 400'000;
  const std::string source = Cat(Repeated("ACG", copies), "T{300000}+");
  const Pattern minus = *ParsePattern(source, {.strands = Strands::kMinus});
  ASSERT_EQ(minus.elements.size(), 3 * copies + 300'000);
  EXPECT_TRUE(minus.elements[0] == Element('A', true) && minus.elements[299'999] == Element('A'));
  for (size_t i = 0; i < 3 * copies; i += 997) {
    ASSERT_EQ(minus.elements[300'000 + i].symbol(), "CGT"[i % 3]) << i;
  }
}

TEST(ParsePattern, AnySourceGivesAPatternOrAOneLineError) {
  test::Random random;
  for (int trial = 0; trial < 1500; ++trial) {
    const std::string source = random.String("aN4?+*[]^-{},2\\x\n\xc3", random.Between(0, 7));
    const PatternOptions options =
        random.OneIn(3) ? kAsHex : PatternOptions{.iupac = random.OneIn(2)};
    const absl::StatusOr<Pattern> pattern = ParsePattern(source, options);
    if (pattern.ok()) {
      ASSERT_EQ(pattern->elements.size(), pattern->outline.size()) << source;
    } else {
      ASSERT_TRUE(absl::IsInvalidArgument(pattern.status())) << source;
      ASSERT_EQ(pattern.status().message().find('\n'), std::string::npos) << source;
    }
  }
}

TEST(Parser, GivesEachPatternOfASetAsItGivesItAlone) {
  // The last is too long for the builder's buffer, and is reversed by way of a spool.
  const std::vector<std::string> sources = {"GA+*T?[AC]*CT+", "R", "AC{300000}*G{300000}T"};
  const PatternSet set = test::MustParseAll(sources, {.iupac = true, .strands = Strands::kBoth});
  ASSERT_EQ(set.size(), 6);
  for (PatternId id = 0; id < set.size(); ++id) {
    const Pattern alone =
        test::MustParse(sources[id / 2],
                        {.iupac = true, .strands = id % 2 == 0 ? Strands::kPlus : Strands::kMinus});
    const Pattern pattern = set.At(id);
    const auto same_bytes = [&](Element left, Element right) {
      return left.is_literal() ? left == right
                               : set.alphabet.AcceptedBy(left.symbol()) ==
                                     alone.outline.alphabet.AcceptedBy(right.symbol());
    };
    EXPECT_TRUE(std::ranges::equal(pattern.elements, alone.elements, same_bytes)) << id;
    EXPECT_TRUE(std::ranges::equal(pattern.outline.pieces, alone.outline.pieces, {}, &Piece::begin,
                                   &Piece::begin));
    EXPECT_EQ(pattern.outline.pieces.back().open_end, id == 0);
  }
}

TEST(Parser, NamesThePatternOfASetThatIsAtFault) {
  const auto fault = [](const std::vector<std::string_view>& sources) {
    return std::string(ParsePatterns(sources).status().message());
  };
  EXPECT_TRUE(fault({"a", "b[", "c"}).starts_with("number 2 of the patterns: pattern \"b[\""));
  EXPECT_NE(fault({"a{1000000000}", "b{1000000000}"}).find("for all patterns"), std::string::npos);
}

}  // namespace
}  // namespace mpcmatch
