#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "common/algorithms/convolution/convolution.h"
#include "common/kernels/compare.h"
#include "common/kernels/fingerprints.h"
#include "common/kernels/fourier/channels.h"
#include "common/kernels/fourier/fft_matcher.h"
#include "common/kernels/fourier/points.h"
#include "common/kernels/scan/selectivity.h"
#include "tests/long_patterns/inputs.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

using Starts = std::vector<uint64_t>;

Starts FftStarts(const Pattern& pattern, std::string_view text) {
  const StartSet found = FftMatcher(pattern.elements, pattern.outline.alphabet).Find(text);
  Starts starts;
  found.ForEach(0, found.size(), [&](size_t start) { starts.push_back(start); });
  return starts;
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

TEST(StartSet, CountsAndVisitsEveryRange) {
  StartSet set(130);
  EXPECT_EQ(set.memory() + set.Count(0, 200), 0);
  for (size_t start = 0; start < 130; ++start) set.Add(start);
  for (size_t begin = 0; begin < 135; ++begin) {
    for (size_t end = begin; end < 200; ++end) {
      ASSERT_EQ(set.Count(begin, end), std::min<size_t>(end, 130) - std::min<size_t>(begin, 130));
    }
  }
  set.ForEach(1, 129, [&](size_t start) { set.Remove(start); });
  EXPECT_TRUE(set.Count(0, 1) == 1 && set.Count(129, 130) == 1 && set.Count(0, 130) == 2);
}

TEST(Points, MultiplyAlikeOnEveryInstructionSet) {
  Points a;
  Points b;
  for (int i = 0; i < 11; ++i) {
    a.emplace_back(i, 3 - i);
    b.emplace_back(2 * i - 7, i + 1);
  }
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    std::vector<Points> out(3, Points(a.size()));
    MultiplyPoints(a, b.data(), out[0].data());
    MultiplyByConjugates(a, b.data(), out[1].data());
    ScalePoints(a, b[0], out[2].data());
    for (size_t i = 0; i < a.size(); ++i) {
      EXPECT_EQ(out[0][i], a[i] * b[i]) << target;
      EXPECT_EQ(out[1][i], a[i] * std::conj(b[i])) << target;
      EXPECT_EQ(out[2][i], a[i] * b[0]) << target;
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Channels, LeaveRoomForRoundingAtTheLargestWindow) {
  const Alphabet alphabet;
  const double margin = kMaxPatternSize - Channel(alphabet).Threshold(kMaxPatternSize);
  EXPECT_LT(
      ConvolutionError(kMaxExactWindow, std::sqrt(kMaxExactWindow), std::sqrt(kMaxPatternSize)),
      margin / 2);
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

TEST(FftMatcher, TakesMoreSetsThanThereAreBytes) {
  Random random;
  const auto [source, text] = ManySets(random);
  const Pattern pattern = MustParse(source);
  const Alphabet& alphabet = pattern.outline.alphabet;
  EXPECT_LE(Channels(alphabet, SetsAmong(pattern.elements, alphabet)).size(), 15);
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

TEST(Hasher, ComposesAndDecomposes) {
  Random random;
  const Hasher hasher({~uint64_t{0}, 0x123456789abcdef, 3, 4}, Alphabet());
  const std::string text = random.String(std::string_view("ab\0\xff", 4), 70'000);
  const PrefixHashes dense(hasher, text, 1);
  const PrefixHashes sparse(hasher, text, 37);
  for (int trial = 0; trial < 200; ++trial) {
    const size_t begin = random.Between(0, 300);
    const size_t size = trial == 0 ? 69'000 : random.Between(0, 600);
    const std::string_view part = std::string_view(text).substr(begin, size);
    const Hash hash = hasher.Of(part);
    ASSERT_EQ(dense.Of(begin, begin + size), hash);
    ASSERT_EQ(sparse.Of(begin, begin + size), hash);
    ASSERT_EQ(hasher.Concat(dense.Prefix(begin), hash, size), sparse.Prefix(begin + size));
    const Hash next = dense.Of(begin + 1, begin + size + 1);
    StartSet found(1);
    ASSERT_EQ(RollingHash(hasher, size)
                  .Find(hash, text.substr(begin, 1), text.substr(begin + size, 1), next, 0, found),
              next);
    ASSERT_EQ(found.Count(0, 1), 1);
  }
  EXPECT_NE(hasher.Of(std::string(1, '\0')), hasher.Of(std::string(2, '\0')));
}

TEST(Hasher, HashesTextLikeTheLiteralsThatAcceptItAndDependsOnTheSeed) {
  const Pattern pattern = MustParse("Needle", {.ignore_case = true});
  const Hasher hasher({5, 6, 7, 8}, pattern.outline.alphabet);
  EXPECT_EQ(hasher.Of("nEEDLe"), hasher.Of(pattern.elements));
  EXPECT_NE(Hasher({5, 6, 9, 8}, pattern.outline.alphabet).Of("needle"), hasher.Of("needle"));
}

TEST(MostSelectiveExcerpt, PrefersVarietyToARunOfARareByteAndFindsALoneByte) {
  Random random;
  Histogram histogram{};
  for (const char common : {'a', 'c', 'g', 't'}) histogram[common] = 1000;
  const auto best = [&](const std::string& text) {
    const Pattern pattern = Literal(text);
    return MostSelectiveExcerpt(pattern.elements, 200, pattern.outline.alphabet, histogram).begin;
  };
  EXPECT_EQ(best(std::string(600, 'N') + random.String("acgt", 200) + std::string(300, 'N')), 600);
  EXPECT_EQ(best(std::string(54'321, 'a') + "c" + std::string(50'000, 'a')), 54'200);
}

}  // namespace
}  // namespace mpcmatch::test
