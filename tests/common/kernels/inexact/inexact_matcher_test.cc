#include "common/kernels/inexact/inexact_matcher.h"

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "tests/common/kernels/inexact/padded.h"
#include "tests/support/inexact_reference.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

struct MatcherOutcome {
  uint64_t matches = 0;
  uint64_t calls = 0;
  uint64_t fallbacks = 0;
  uint64_t work = 0;
};

MatcherOutcome RunMatcher(const std::vector<std::string>& sources, const Tolerance& tolerance,
                          InexactFilter filter, std::string_view record) {
  const PatternSet set = MustParseAll(sources, {.tolerance = tolerance});
  MemoryBudget memory(kGiB);
  const Histogram histogram{};
  const auto matcher = *InexactMatcher::Compile(InexactPatternsIn(set), filter, histogram, memory);
  const PaddedText padded(record);
  const std::string_view text = padded.view();
  InexactScanner scanner(*matcher);
  MatcherOutcome outcome;
  std::vector<InexactCandidate> candidates;
  for (size_t from = 0; from < text.size(); ++outcome.calls) {
    from = scanner.FindCandidates(text, {from, text.size()}, candidates);
    for (const auto [start, pattern] : candidates) {
      outcome.matches +=
          scanner.Verify(pattern, {&text[start], start, text.size() - start}) ? 1 : 0;
    }
  }
  outcome.fallbacks = scanner.fallbacks();
  outcome.work = scanner.work();
  return outcome;
}

TEST(InexactMatcher, KeepsToSeedsInAnOrdinaryTextAndScansARepeat) {
  Random random;
  const std::string guide = "AAAAAAAAAAAAGTCCGATCGTC";
  const std::string noise = random.String("ACGT", 50'000);
  for (const Measure measure : {Measure::kMismatches, Measure::kEdits}) {
    const Tolerance tolerance{.most = 1, .measure = measure};
    const MatcherOutcome ordinary =
        RunMatcher({guide}, tolerance, InexactFilter::kSeeds, noise + guide);
    EXPECT_EQ(ordinary.matches, 1);
    EXPECT_EQ(ordinary.fallbacks, 0);
    const MatcherOutcome repeat =
        RunMatcher({guide}, tolerance, InexactFilter::kSeeds, std::string(50'000, 'A') + guide);
    EXPECT_EQ(repeat.matches, 1);
    EXPECT_GT(repeat.fallbacks, 0);
  }
}

TEST(InexactMatcher, GivesDenseCandidatesInParts) {
  const std::vector<std::string> sources(300, "AAAAAA");
  for (const InexactFilter filter : {InexactFilter::kScan, InexactFilter::kSeeds}) {
    const MatcherOutcome outcome = RunMatcher(sources, {.most = 1, .measure = Measure::kMismatches},
                                              filter, std::string(2005, 'A'));
    EXPECT_EQ(outcome.matches, 300 * 2000);
    EXPECT_GT(outcome.calls, 2);
  }
}

TEST(InexactMatcher, ReadsFurtherIntoAPatternWhoseBeginningRulesOutNothing) {
  Random random;
  const std::string rare = random.String("ACGT", 300);
  const std::string text = random.String("ACGT", 20'000) + rare;
  const MatcherOutcome outcome = RunMatcher(
      {"?{200}" + rare}, {.most = 40, .measure = Measure::kEdits}, InexactFilter::kScan, text);
  EXPECT_EQ(outcome.matches, 1);
  // Verifying every start would take thousands of cycles for each.
  EXPECT_LT(outcome.work, 500 * text.size());
}

TEST(InexactMatcher, SaysSoIfItsTablesDoNotFit) {
  const PatternSet set = MustParseAll({"ACGT{100000}"}, {.tolerance = {.circular = true}});
  MemoryBudget memory(100 * kKiB);
  EXPECT_TRUE(absl::IsResourceExhausted(
      InexactMatcher::Compile(InexactPatternsIn(set), InexactFilter::kScan, {}, memory).status()));
  EXPECT_EQ(memory.used(), 0);
}

}  // namespace
}  // namespace mpcmatch::test
