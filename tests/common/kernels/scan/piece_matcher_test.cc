#include "common/kernels/scan/piece_matcher.h"

#include <algorithm>

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "common/kernels/scan/boundary.h"
#include "common/kernels/scan/fixed_fallback.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

std::string Repeated(std::string_view part, size_t times) {
  std::string text;
  while (times-- > 0) text += part;
  return text;
}

std::vector<Span> ListInSteps(PieceScanner& scanner, size_t size, size_t step) {
  std::vector<Span> found;
  for (size_t from = 0; from < size; from += step) scanner.List(from, from + step, found);
  std::vector<Span> matches;
  matches.reserve(found.size());
  for (const Span& match : found) matches.push_back({match.start, match.end});
  return matches;
}

// Compares List, Count and Find with the reference. Returns how often List fell back.
uint64_t CheckScanner(const Pattern& pattern, const std::string& source_text, Random& random,
                      MemoryBudget& memory) {
  // Of the exact size, so that a sanitizer sees a read past the end.
  const std::vector<char> bytes(source_text.begin(), source_text.end());
  const std::string_view text(bytes.data(), bytes.size());
  const std::vector<Span> expected = EarliestMatches(pattern, text);
  Histogram histogram{};
  for (const uint8_t byte : random.String("abcAB", 8)) histogram[byte] += 1000;
  const PieceMatcher matcher(pattern.outline.alphabet, pattern.elements, histogram, memory);
  const size_t longest_step = random.OneIn(3) ? 2 : 70;
  const size_t step = random.Between(1, random.OneIn(3) ? 2 * text.size() + 1 : longest_step);

  PieceScanner scanner(matcher, text);
  EXPECT_EQ(ListInSteps(scanner, text.size(), step), expected);
  const uint64_t fallbacks = scanner.fallbacks();
  EXPECT_EQ(PieceScanner(matcher, text).Count(0, text.size()), expected.size());
  // A scanner that has been used must answer questions in any order.
  for (int i = 0; i < 20; ++i) {
    const size_t from = random.Between(0, text.size());
    const size_t to = random.Between(from, text.size());
    const auto next = std::ranges::lower_bound(expected, from, {}, &Span::start);
    const Span first = next != expected.end() && next->end <= to ? *next : Span{};
    const Span found = scanner.Find(from, to).value_or(Span{});
    EXPECT_EQ((Span{found.start, found.end}), first) << "in " << from << '-' << to;
    EXPECT_EQ(scanner.Count(from, to),
              std::ranges::lower_bound(expected, to, {}, &Span::start) - next);
  }
  return fallbacks;
}

uint64_t CheckScanner(const Pattern& pattern, const std::string& text, Random& random) {
  MemoryBudget memory(kGiB);
  return CheckScanner(pattern, text, random, memory);
}

class EverySimdTarget : public testing::TestWithParam<int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  Random random_;
};

TEST_P(EverySimdTarget, EverySmallPieceInEverySmallText) {
  std::string text;
  for (const std::string& part : AllStrings({"a", "b", "c"}, 4, 4)) text += part;
  for (const std::string& source : AllStrings({"a", "b", "a+", "b+", "?", "[ac]"}, 1, 3)) {
    SCOPED_TRACE(source);
    const Pattern pattern = MustParse(source);
    CheckScanner(pattern, text + text, random_);
    CheckScanner(pattern, random_.String("ab", random_.Between(0, 6)), random_);
    if (HasFailure()) return;
  }
}

TEST_P(EverySimdTarget, RandomPieces) {
  for (int trial = 0; trial < 200 && !HasFailure(); ++trial) {
    const char* const kinds[] = {"", "?[", "+", "?[+"};
    const size_t size = random_.Between(1, random_.OneIn(4) ? 140 : 24);
    const std::string source = random_.PatternSource(kinds[trial % 4], size);
    const Pattern pattern = MustParse(source, {.ignore_case = random_.OneIn(2)});
    std::string text;
    for (int i = 0; i < 3; ++i) text += random_.TextFor(pattern).sections[0];
    SCOPED_TRACE(Cat(source, " in ", text));
    CheckScanner(pattern, text, random_);
  }
}

TEST_P(EverySimdTarget, SetsOfAnyShape) {
  std::string all_bytes(256, 0);
  for (int byte = 0; byte < 256; ++byte) all_bytes[byte] = static_cast<char>(byte);
  for (int trial = 0; trial < 40; ++trial) {
    std::string source = "[";
    for (uint64_t members = random_.Between(1, 1 + trial * 8); members > 0; --members) {
      source += Cat("\\x", absl::Hex(random_.Between(0, 255), absl::kZeroPad2));
    }
    source += trial % 2 == 0 ? "]" : "]{2}";
    SCOPED_TRACE(source);
    CheckScanner(MustParse(source), all_bytes + random_.String(all_bytes, 800), random_);
  }
  CheckScanner(MustParse("4? ?1", {.syntax = Syntax::kHex}), random_.String(all_bytes, 9000),
               random_);
  for (const char* source : {"RGATCY", "NNWSNNNNNNNNNNNNBDNN", "GA+YT", "NA+NT+N"}) {
    CheckScanner(MustParse(source, {.iupac = true, .ignore_case = true}),
                 random_.String("ACGTacgtACGTacgtUuRN-", 9000), random_);
  }
}

// Every mix of probes that the filter holds in registers, among bytes that share their low nibbles.
TEST_P(EverySimdTarget, LettersBesideSmallSets) {
  const std::string alike = "Q!\x01\xC1\xE1\xD4\x14";
  Histogram histogram{};
  // No probe seems enough, so the first eight all lead.
  histogram['A'] = 60'000;
  histogram['T'] = 1'000;
  histogram['Q'] = 39'000;
  for (size_t trial = 0; trial < 2 * 9 * 6; ++trial) {
    const size_t letters = trial % 9;
    const size_t sets = trial / 9 % 6;
    if (letters + sets == 0) continue;
    const std::string source = Repeated("[AT]", sets) + Repeated("A", letters);
    SCOPED_TRACE(source);
    const Pattern pattern = MustParse(source, {.ignore_case = trial >= 9 * 6});
    const ProbeSet probes = ChooseProbes(pattern.outline.alphabet, pattern.elements, histogram);
    EXPECT_EQ(probes.held_values + probes.held_look_ups,
              std::min(letters + std::min(sets, kMaxHeldLookUps), kMaxHeldProbes));

    const std::string text = random_.String(Repeated("A", 40) + "TTTTat" + alike, 1500);
    MemoryBudget memory(kGiB);
    const PieceMatcher matcher(pattern.outline.alphabet, pattern.elements, histogram, memory);
    PieceScanner scanner(matcher, text);
    EXPECT_EQ(ListInSteps(scanner, text.size(), text.size()), EarliestMatches(pattern, text));
  }
}

std::vector<int64_t> SimdTargetsHere() { return hwy::SupportedAndGeneratedTargets(); }

INSTANTIATE_TEST_SUITE_P(PieceScanner, EverySimdTarget, testing::ValuesIn(SimdTargetsHere()),
                         [](const auto& info) { return std::string(hwy::TargetName(info.param)); });

// Mostly `a`, with a `b` every `gap` bytes on average.
std::string SparseText(Random& random, size_t size, size_t gap) {
  std::string text(size, 'a');
  for (size_t i = 0; i < size / gap; ++i) text[random.Between(0, size - 1)] = 'b';
  return text;
}

TEST(PieceScanner, HostileTextReachesEachFallbackForFixedLengths) {
  using Method = FixedFallback::Method;
  Random random;
  const std::vector<std::tuple<std::string, size_t, Method>> cases = {
      {Repeated("A", 40), 80'000, Method::kTwoWay},
      {Repeated("a?", 10), 80'000, Method::kShiftAnd},
      {"a" + random.String("a?", 200) + "[ac]", 10'000, Method::kShiftAnd},
      {"a" + random.String("a?", 2100) + "a+", 6'000, Method::kFft}};
  for (const auto& [source, size, method] : cases) {
    SCOPED_TRACE(source);
    const Pattern pattern = MustParse(source + Repeated("a", 8), {.ignore_case = true});
    MemoryBudget memory(kGiB);
    EXPECT_EQ(FixedFallback(pattern.outline.alphabet, pattern.elements, memory).method(), method);
    EXPECT_GT(CheckScanner(pattern, SparseText(random, size, 2 * source.size()), random), 0);
  }
}

TEST(PieceScanner, LongRunsAndDenseMatchesReachTheFallbackForPlus) {
  Random random;
  std::string long_runs;
  for (int i = 0; i < 60; ++i) {
    long_runs.append(random.Between(1, random.OneIn(3) ? 1500 : 3), random.Pick("aabc"));
  }
  long_runs += Repeated("b", 700) + Repeated("a", 700) + "bbcc";
  for (const char* source : {"a+b", "ba+b", "b+a{300}+b", "a+?b", "?a+[bc]", "a+??", "b+a+?c"}) {
    SCOPED_TRACE(source);
    EXPECT_GT(CheckScanner(MustParse(source), long_runs, random), 0);
  }
  for (const char* source : {"a+b+a+b+a+b+a+b", "a+?a+?a+?a+?"}) {
    SCOPED_TRACE(source);
    EXPECT_GT(CheckScanner(MustParse(source), Repeated("aab", 12'000), random), 0);
  }
}

TEST(PieceScanner, EveryFallbackIsExactAndKeepsToItsShareOfAnyBudget) {
  Random random;
  std::string runs;
  for (int i = 0; i < 3000; ++i) runs.append(random.OneIn(150) ? 600 : 2, "ab"[i % 2]);
  const std::vector<std::pair<std::string, std::string>> cases = {
      {Repeated("a", 40), SparseText(random, 50'000, 200)},
      {Repeated("a?", 100), SparseText(random, 10'000, 400)},
      {Repeated("a?", 1100), SparseText(random, 6'000, 3000)},
      {Repeated("a+b+", 40) + "aab", runs},
      {"aa+bba+b", runs},
      {Repeated("a+?b+", 30), runs}};
  for (const auto& [source, text] : cases) {
    for (const uint64_t limit : {uint64_t{0}, 16 * kKiB, 128 * kKiB, kMiB}) {
      SCOPED_TRACE(Cat(source.substr(0, 20), " in ", limit, " bytes"));
      MemoryBudget memory(limit);
      const uint64_t fallbacks = CheckScanner(MustParse(source), text, random, memory);
      EXPECT_LE(memory.peak(), limit / 4);
      EXPECT_EQ(memory.used(), 0);
      EXPECT_TRUE(limit < kMiB || (fallbacks > 0 && memory.peak() > 0));
    }
  }
}

TEST(PieceScanner, RandomPiecesWithPlusNeedNoMemory) {
  Random random;
  MemoryBudget none(0);
  uint64_t fallbacks = 0;
  for (int trial = 0; trial < 200 && !HasFailure(); ++trial) {
    const std::string source =
        random.PatternSource(trial % 2 == 0 ? "+" : "?[+", random.Between(65, 90));
    const Pattern pattern = MustParse(source, {.ignore_case = random.OneIn(2)});
    const std::string text = random.TextFor(pattern).sections[0];
    SCOPED_TRACE(Cat(source, " in ", text));
    fallbacks += CheckScanner(pattern, text, random, none);
  }
  EXPECT_GT(fallbacks, 0);
}

// Every start matches, so comparing each would not finish.
TEST(PieceScanner, HugePiecesStillFallBackUnderASmallLimit) {
  const std::string same(2'500'000, 'a');
  const std::vector<std::tuple<std::string, std::string, uint64_t>> cases = {
      {"a{2000000}", same, 500'001},
      {"a{200000}?a{200000}", same.substr(0, 800'000), 400'000},
      {Repeated("a+b+", 20'000), Repeated("ab", 200'000), 180'001}};
  for (const auto& [source, text, expected] : cases) {
    const Pattern pattern = MustParse(source);
    MemoryBudget memory(16 * kMiB);
    const PieceMatcher matcher(pattern.outline.alphabet, pattern.elements, {}, memory);
    PieceScanner scanner(matcher, text);
    EXPECT_EQ(scanner.Count(0, text.size()), expected);
    EXPECT_GT(scanner.fallbacks(), 0);
    EXPECT_GT(memory.peak(), 0);
    EXPECT_LE(memory.peak(), 4 * kMiB);
  }
}

TEST(PieceScanner, OrdinaryTextNeedsNoFallback) {
  Random random;
  const std::string text = random.String("ACGT", 30'000);
  for (const std::string& source : {text.substr(5000, 100), std::string("GA+TTC+AG+T")}) {
    EXPECT_EQ(CheckScanner(MustParse(source), text, random), 0) << source;
  }
}

TEST(PieceScanner, ABoundaryThatPassesTooMuchGivesWay) {
  const Pattern pattern = MustParse("xyzxyza+bb");
  Histogram histogram{};
  histogram['a'] = histogram['b'] = 1000;
  const std::vector<Boundary> boundaries =
      ChooseBoundaries(pattern.outline.alphabet, pattern.elements, histogram);
  BoundaryTrial trial(boundaries);
  EXPECT_EQ(trial.Pick().element, 0);
  for (const size_t gap : {100'000, 100}) {
    for (int survivor = 0; survivor < 100; ++survivor) {
      trial.NoteStarts(gap);
      trial.NoteCandidates(1);
    }
    EXPECT_EQ(trial.Pick().element, gap == 100 ? 7 : 0);
  }
  Random random;
  CheckScanner(pattern, Repeated("xyzxyzaab xyzxyzaaabb aabb ", 500), random);
}

// Quadratic work would not finish.
TEST(PieceScanner, CountsInHugeRuns) {
  constexpr size_t kSize = 4'000'000;
  const std::string text = std::string(kSize, 'a') + "b";
  const std::vector<std::pair<std::string, uint64_t>> cases = {{"a{1000000}", kSize - 999'999},
                                                               {"a+b", kSize},
                                                               {"a+c", 0},
                                                               {"a{500000}+b", kSize - 499'999},
                                                               {"a+?{4000}b", kSize - 4000}};
  for (const auto& [source, expected] : cases) {
    const Pattern pattern = MustParse(source);
    MemoryBudget memory(kGiB);
    const PieceMatcher matcher(pattern.outline.alphabet, pattern.elements, {}, memory);
    PieceScanner scanner(matcher, text);
    uint64_t count = 0;
    for (size_t from = 0; from < text.size(); from += 4096)
      count += scanner.Count(from, from + 4096);
    EXPECT_EQ(count, expected) << source;
  }
}

TEST(PieceScanner, AThousandDifferentRunLengths) {
  std::string source;
  std::string occurrence;
  for (size_t length = 1; length <= 1000; ++length) {
    const char letter = "ab"[length % 2];
    const bool plus = length % 3 != 0;
    source += Cat(std::string(1, letter), "{", length, "}", plus ? "+" : "");
    occurrence.append(plus && length > 1 ? length + 2 : length, letter);
  }
  // One more `b` in a run without `+`, the last but one.
  std::string spoilt = occurrence;
  spoilt.insert(spoilt.size() - 1003, "b");
  const std::string text = spoilt + "-" + occurrence;
  const Pattern pattern = MustParse(source);
  MemoryBudget memory(kGiB);
  const PieceMatcher matcher(pattern.outline.alphabet, pattern.elements, {}, memory);
  PieceScanner scanner(matcher, text);
  EXPECT_EQ(ListInSteps(scanner, text.size(), 65536),
            (std::vector<Span>{{spoilt.size() + 1, text.size() - 2}}));
}

TEST(PieceScanner, OpenEndFollowsTheFoldedRun) {
  const Pattern pattern = MustParse("ca+", {.ignore_case = true});
  MemoryBudget memory(kGiB);
  const PieceMatcher matcher(pattern.outline.alphabet, pattern.elements, {}, memory);
  EXPECT_TRUE(matcher.fixed_length());
  const std::string text = "ca" + Repeated("aaA", 100) + "cacaa";
  PieceScanner scanner(matcher, text);
  EXPECT_EQ(scanner.OpenEnd(2), 302);
  EXPECT_EQ(scanner.OpenEnd(100), 302);
  EXPECT_EQ(scanner.OpenEnd(304), 304);
  EXPECT_EQ(scanner.OpenEnd(306), 307);
  EXPECT_EQ(scanner.OpenEnd(307), 307);
}

}  // namespace
}  // namespace mpcmatch::test
