#include "common/kernels/inexact/seed_planner.h"

#include <algorithm>
#include <string>

#include <gtest/gtest.h>

#include "common/kernels/inexact/seed_variants.h"
#include "tests/common/kernels/inexact/padded.h"
#include "tests/support/inexact_reference.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

constexpr char kSeededGuide[] = "GACGCATAAAGATGAGACGCTGG";

// The seeds that one of a thousand such patterns gets, as `begin-end/differences`.
std::string SeedsOf(const std::string& source, const Tolerance& tolerance, uint64_t memory = kGiB) {
  const PatternSet set =
      MustParseAll(std::vector<std::string>(1000, source), {.tolerance = tolerance});
  const InexactPatterns patterns = InexactPatternsIn(set);
  std::string seeds;
  for (const Seed& seed : SeedPlanner(patterns, memory).PlanFor(patterns[0]).seeds) {
    seeds += Cat(seed.elements.begin, "-", seed.elements.end, "/", seed.differences, " ");
  }
  return seeds;
}

TEST(SeedPlanner, CutsAGuideInHalvesThatMayDiffer) {
  EXPECT_EQ(SeedsOf(kSeededGuide, {.most = 3, .measure = Measure::kMismatches}), "0-11/1 11-23/1 ");
}

TEST(SeedPlanner, TakesExactSeedsIfVariantsWouldNotFitOrLettersAreMany) {
  const Tolerance three{.most = 3, .measure = Measure::kMismatches};
  EXPECT_EQ(SeedsOf(kSeededGuide, three, kMiB), "0-6/0 6-11/0 11-17/0 17-23/0 ");
  EXPECT_EQ(SeedsOf("connection refused", {.most = 1, .measure = Measure::kEdits}),
            "0-9/0 9-18/0 ");
}

TEST(SeedPlanner, TakesALongExactEndAlone) {
  EXPECT_EQ(SeedsOf(kSeededGuide, {.most = 3, .exact_suffix = 16, .measure = Measure::kEdits}),
            "7-23/0 ");
}

TEST(SeedPlanner, PassesOverGapsAndRepeats) {
  EXPECT_EQ(SeedsOf(Cat("?{100}", kSeededGuide, "?{100}"), {.measure = Measure::kMismatches}),
            "100-123/0 ");
}

TEST(SeedPlanner, LeavesNoMatchWithoutASeed) {
  Random random;
  for (int i = 0; i < 500; ++i) {
    const InexactSearch search = InexactSearch::Draw(Measure::kEdits, random);
    const PatternSet set = MustParseAll(search.sources, search.options);
    const InexactPatterns patterns = InexactPatternsIn(set);
    const Extent core = patterns[0].Core();
    uint64_t end = 0;
    uint64_t absorbed = 0;  // The differences that it takes to spoil all seeds.
    for (const Seed& seed : SeedPlanner(patterns, kGiB).PlanFor(patterns[0]).seeds) {
      ASSERT_LE(std::exchange(end, seed.elements.end), seed.elements.begin) << search.Describe();
      ASSERT_GT(seed.elements.size(), seed.differences) << search.Describe();
      absorbed += (seed.elements & core).empty() ? UINT32_MAX : seed.differences + 1;
    }
    ASSERT_LE(end, patterns[0].size) << search.Describe();
    ASSERT_GT(absorbed, set.tolerance.most) << search.Describe();
  }
}

std::string SpelledVariants(const std::string& source, const Tolerance& tolerance) {
  const PatternSet set = MustParseAll({source}, {.tolerance = tolerance});
  const InexactPatterns patterns = InexactPatternsIn(set);
  std::string spelled;
  for (const SeedVariant& variant :
       VariantsOfSeed(patterns, SeedPlanner(patterns, kGiB), patterns[0],
                      {{0, source.size()}, tolerance.most})) {
    for (size_t i = 0; i < variant.size; ++i) spelled += "ACTG"[variant.LetterAt(i) / 2];
    spelled += ' ';
  }
  return spelled;
}

TEST(SeedVariants, SpareTheExactElements) {
  EXPECT_EQ(SpelledVariants("GT", {.most = 1, .measure = Measure::kMismatches}),
            "AT CT TT GA GC GT GG ");
  EXPECT_EQ(SpelledVariants("GTC", {.most = 1, .exact_prefix = 1, .measure = Measure::kEdits}),
            "GC GT GAC GCC GTA GTC GTT GTG GGC GATC GCTC GTAC GTCC GTTC GTGC GGTC ");
}

}  // namespace
}  // namespace mpcmatch::test
