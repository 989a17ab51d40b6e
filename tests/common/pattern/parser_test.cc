#include "common/pattern/parser.h"

#include <gtest/gtest.h>

#include "common/pattern/nucleotides.h"
#include "tests/common/pattern/meaning.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch {
namespace {

const PatternOptions kAsIupac = {.iupac = true};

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

TEST(WildcardSyntax, RangesAreLazyButForTheLast) {
  EXPECT_EQ(Meaning("a?{1,2}b{0,}c"), "tree a?{1,2}?b{0,}?c");
  EXPECT_EQ(Meaning("*x[01][01]{0,2}[01]{2,3}*"), "tree x<01>{3,6}");
  EXPECT_EQ(Meaning("[ab]+c{2,3}+d"), "tree <ab>{1,}?c{2,}?d");
  EXPECT_EQ(Meaning("a?+"), "tree a?{1,}");
  EXPECT_EQ(Meaning("é+"), "tree (é){1,}");
  ExpectRefusal("a{3,2}", 1, "backwards");
  ExpectRefusal("a{,2}", 1, "{0,4}");
  ExpectRefusal("a{0,2}", 0, "empty string");
  ExpectRefusal("[aé]", 2, "-E");
}

TEST(WildcardSyntax, RangesThatAFlatPatternCanSayAreFlat) {
  EXPECT_EQ(Meaning("a{2,}[b]+c{2,2}"), "aa+b+cc");
  EXPECT_EQ(Meaning("a?{2,}b?{0,}c?+d"), "a?? * b * c? * d");
  EXPECT_EQ(Meaning("ab{0,0}c{0,1}c+é{2}"), "ac+éé");
}

TEST(WildcardSyntax, PosixClasses) {
  EXPECT_EQ(Meaning("[[:digit:]x][^[:^blank:]]"), "<0123456789x><\t >");
  EXPECT_EQ(Meaning("[[:]"), "<:[>");
  ExpectRefusal("[[:digits:]]", 1, "no class");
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
  ExpectRefusal("4D ~??", 3, "no byte", kAsHex);
  ExpectRefusal("4D [2-1]", 3, "backwards", kAsHex);
  ExpectRefusal("4D (00|01", 3, "unclosed", kAsHex);
  ExpectRefusal("4D (00|)", 7, "empty", kAsHex);
  ExpectRefusal("4D | 5A", 3, "parentheses", kAsHex);
  ExpectRefusal("{ 4D", 0, "unclosed", kAsHex);
  ExpectRefusal("4D /* 5A", 3, "comment", kAsHex);
  ExpectRefusal(Repeated("(", 10'000) + "4D" + Repeated(")", 10'000), kMaxNesting, "limit of 250",
                kAsHex);
}

TEST(HexSyntax, AllOfYaraAndTheJumpsOfClamAv) {
  EXPECT_EQ(Meaning("{ 41 /* x */ ~42 // y\n (43|44) [2-] 45 }", kAsHex), "A^B<CD>?? * E");
  EXPECT_EQ(Meaning("{41} 42 {1}", kAsHex), std::string(41, '?') + "B?");
  EXPECT_EQ(Meaning("{4142 43}", kAsHex), "ABC");
  EXPECT_EQ(Meaning("41 [ 1 - 2 ] (42 | 43 [0-1] 44)", kAsHex), "tree A?{1,2}?(B|C?{0,1}?D)");
  EXPECT_EQ(Meaning("41{-2}42{1-3}43", kAsHex), "tree A?{0,2}?B?{1,3}?C");
}

TEST(PrositeSyntax, MeaningAndFaults) {
  const PatternOptions prosite = {.syntax = Syntax::kProsite};
  EXPECT_EQ(Meaning("C-x(2)-[LIVM](2)-{P}-H.", prosite), "C?\?<ILMV><ILMV>^PH");
  EXPECT_EQ(Meaning("CxxC", prosite), "C??C");
  EXPECT_EQ(Meaning("<C-x(2,4)-\n H>.", prosite), "tree @C?{2,4}?H@");
  ExpectRefusal("C--H", 2, "expected a letter", prosite);
  ExpectRefusal("C-[LI", 2, "bracket", prosite);
  ExpectRefusal("C-x(2,)", 3, "count", prosite);
  ExpectRefusal("C.H", 2, "end the pattern", prosite);
  ExpectRefusal("", 0, "empty", prosite);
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
  EXPECT_EQ(Meaning("AR+", kAsIupac), "tree A<AGR>{1,}");
  ExpectRefusal("ACX", 2, "not a nucleotide code", kAsIupac);
  EXPECT_FALSE(CheckOptions({.syntax = Syntax::kHex, .iupac = true}).ok());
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
  ExpectRefusal("ab{99999999999999999999999}", 2, "limit of 1 GiB");
}

TEST(Limits, Stars) {
  EXPECT_TRUE(CheckPattern("a" + std::string(kMaxStars, '*'), {}).ok());
  ExpectRefusal("a" + std::string(kMaxStars + 1, '*'), kMaxStars + 1, "stars");
}

TEST(Limits, MixedPieces) {
  EXPECT_TRUE(CheckPattern("a+?{4095}*a+b{9999}*?{9999}", {}).ok());
  EXPECT_EQ(Meaning("a+?{4096}*b"), "tree a{1,}??{4096,4096}??{0,}?b");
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
  ExpectRefusal(source, source.rfind('['), "different sets");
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

TEST(Parser, CutsOnlyPatternsThatAreLongerThanTheText) {
  const std::vector<std::string_view> sources = {"A{5000}C{5000}", "A{900000}*C{900000}G+", "AC"};
  const FittedPatterns fitted =
      ParsePatternsToFit(10'000, sources, {.strands = Strands::kBoth}).value();
  const size_t sizes[] = {10'000, 10'003, 2};
  for (PatternId id = 0; id < 6; ++id) EXPECT_EQ(fitted.set.ElementsOf(id).size(), sizes[id / 2]);
  EXPECT_EQ(fitted.set.elements.size() + fitted.elements_cut, 2 * (10'000 + 1'800'001 + 2));
  EXPECT_EQ(ParsePatternsToFit(1'800'001, sources, {})->elements_cut, 0);
}

TEST(Parser, LeavesACutPatternTooLongToMatchWithEdits) {
  const std::string_view source = "a{1000000000}";
  const PatternOptions options{.tolerance = {.most = 900, .measure = Measure::kEdits}};
  EXPECT_EQ(ParsePatternsToFit(5000, {&source, 1}, options)->set.elements.size(), 5901);
}

}  // namespace
}  // namespace mpcmatch
