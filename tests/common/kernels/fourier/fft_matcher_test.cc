#include "common/kernels/fourier/fft_matcher.h"

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "common/kernels/compare.h"
#include "common/kernels/fourier/channels.h"
#include "tests/common/kernels/positions.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

using Starts = std::vector<uint64_t>;

Starts FftStarts(const Pattern& pattern, std::string_view text, MemoryBudget& memory) {
  return ListPositions(
      FftMatcher(pattern.elements, pattern.outline.alphabet, memory).Find(text).value());
}

Starts FftStarts(const Pattern& pattern, std::string_view text) {
  MemoryBudget memory(4 * kGiB);
  return FftStarts(pattern, text, memory);
}

Starts ComparedStarts(const Pattern& pattern, std::string_view text) {
  Starts starts;
  for (size_t start = 0; start + pattern.elements.size() <= text.size(); ++start) {
    if (AcceptsAll(pattern.outline.alphabet, pattern.elements, text.substr(start))) {
      starts.push_back(start);
    }
  }
  return starts;
}

// With the paper's encoding, `b` scores 4.25 against itself rather than 2.
TEST(FftMatcher, MatchesEachByteWithItselfAlone) {
  std::string text;
  for (int byte = 0; byte < 256; ++byte) text += static_cast<char>(byte);
  for (uint64_t byte = 0; byte < 256; ++byte) {
    EXPECT_EQ(FftStarts(Literal(text.substr(byte, 1)), text), Starts{byte});
  }
}

TEST(FftMatcher, AgreesWithTheReference) {
  Random random;
  for (int trial = 0; trial < 200; ++trial) {
    const std::string source = random.PatternSource("?[", random.Between(1, trial < 20 ? 300 : 9));
    const Pattern pattern = MustParse(source, {.ignore_case = random.OneIn(2)});
    const std::string text = random.TextFor(pattern).sections[0];
    Starts expected;
    for (const Span& match : ReferenceMatches(pattern, text)) expected.push_back(match.start);
    ASSERT_EQ(FftStarts(pattern, text), expected) << source;
    ASSERT_EQ(ComparedStarts(pattern, text), expected) << source;
  }
}

// Half of all starts survive each channel but the last, so that none is settled directly.
TEST(FftMatcher, FindsDenseMatchesAcrossWindowsAndChannels) {
  Random random;
  for (const size_t size : {100, 600, 5'000}) {
    const Pattern pattern = MustParse(Cat("a[ab]?{", size, "}[^a][bc]?[^c]"));
    const std::string text = random.String("aabbc", 11 * size + 5000);
    const Starts starts = FftStarts(pattern, text);
    EXPECT_GT(starts.size(), 100);
    EXPECT_TRUE(starts == ComparedStarts(pattern, text)) << size;
  }
}

TEST(FftMatcher, FitsItsWindowsAndFiltersToTheBudget) {
  Random random;
  const Pattern pattern = MustParse("a[ab]?{9000}[^a]?{9000}[bc]?[^c]");
  const std::string text = random.String("aabbc", 40'000);
  const Starts expected = ComparedStarts(pattern, text);
  for (const uint64_t limit : {512 * kKiB, 4 * kMiB, 16 * kMiB}) {
    MemoryBudget memory(limit);
    EXPECT_TRUE(FftStarts(pattern, text, memory) == expected) << limit;
    EXPECT_GT(memory.peak(), limit / 8);
    EXPECT_LE(memory.peak(), limit / 4);
    EXPECT_EQ(memory.used(), 0);
  }
}

TEST(FftMatcher, TakesASmallerWindowOrNoneWhileOthersHoldTheMemory) {
  Random random;
  const Pattern pattern = MustParse("a?{5000}[bc]");
  const std::string text = random.String("abc", 20'000);
  MemoryBudget memory(64 * kMiB);
  const FftMatcher matcher(pattern.elements, pattern.outline.alphabet, memory);
  const auto most = memory.Reserve(memory.limit() - 100 * kKiB);
  {
    const auto rest = memory.Reserve(90 * kKiB);
    EXPECT_FALSE(matcher.Find(text).has_value());
  }
  EXPECT_EQ(matcher.Find(text).value().Count(), ComparedStarts(pattern, text).size());
}

TEST(FftMatcher, TakesMoreSetsThanThereAreBytes) {
  Random random;
  const auto [source, text] = ManySets(random);
  const Pattern pattern = MustParse(source);
  const Alphabet& alphabet = pattern.outline.alphabet;
  EXPECT_LE(Channels(alphabet, SymbolsAmong(pattern.elements, alphabet, kFirstSetSymbol)).size(),
            15);
  EXPECT_FALSE(FftStarts(pattern, text).empty());
  EXPECT_EQ(FftStarts(pattern, text), ComparedStarts(pattern, text));
}

// The pattern takes two segments, and the only difference is the smallest there can be.
TEST(FftMatcher, Tells254From255InAPatternOfMillions) {
  constexpr size_t kSize = 2'200'000;
  std::string text(kSize + 100, '\xff');
  text[10] = text[kSize + 90] = '\xfe';
  const Starts starts = FftStarts(MustParse(Cat("\\xff{", kSize, "}")), text);
  ASSERT_EQ(starts.size(), 80);
  EXPECT_EQ(starts.front(), 11);
  EXPECT_EQ(starts.back(), 90);
}

}  // namespace
}  // namespace mpcmatch::test
