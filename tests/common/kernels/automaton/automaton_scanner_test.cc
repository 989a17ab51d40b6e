#include "common/kernels/automaton/automaton_scanner.h"

#include <gtest/gtest.h>

#include "tests/support/every_target.h"
#include "tests/support/reference.h"
#include "tests/support/regex_oracle.h"

namespace mpcmatch::test {
namespace {

struct Scan {
  std::vector<std::vector<Span>> spans;  // By expression.
  uint64_t fallbacks = 0;
};

Scan ScanFor(const std::vector<std::string>& expressions, const Text& text, Random& random,
             bool overlaps = true, uint64_t memory_limit = kGiB) {
  const PatternSet patterns = MustParseAll(expressions, AsRegex(text));
  const Block block = Cut(text, kMiB).front();
  Histogram histogram{};
  AddSample(block.text.Whole().bytes(), histogram);
  MemoryBudget memory(memory_limit);
  const auto set = AutomatonSet::Compile(patterns.trees, patterns.size(),
                                         patterns.alphabet.fold_table(), histogram, memory)
                       .value();
  const Margins no_margins;
  const Passage passage(block, 0, no_margins);
  const Borders no_borders;
  AutomatonScanner scanner(*set, passage, no_borders);
  if (!overlaps) scanner.DropOverlapsFrom(0);
  std::vector<AutomatonMatch> matches;
  for (int64_t at = 0; at < passage.block_end();) {
    const int64_t limit = std::min<int64_t>(at + random.Between(1, 20'000), passage.block_end());
    at = scanner.List(at, limit, random.Between(100, 100'000), matches);
  }
  EXPECT_TRUE(std::ranges::is_sorted(matches));
  Scan scan{std::vector<std::vector<Span>>(expressions.size()), scanner.fallbacks()};
  for (const AutomatonMatch& match : matches)
    scan.spans[match.automaton].push_back({match.start, match.end});
  return scan;
}

std::vector<Span> WithoutOverlaps(std::vector<Span> spans) {
  uint64_t kept_until = 0;
  std::erase_if(spans, [&](const Span& span) {
    return span.start < kept_until || (kept_until = span.end, false);
  });
  return spans;
}

MPC_TEST_ON_EVERY_TARGET(AutomatonScannerTest);

TEST_P(AutomatonScannerTest, FilterLosesNoMatch) {
  for (int round = 0; round < 40; ++round) {
    const Text text = Lines(random_.String(
        round % 2 == 0 ? "aaaabbcdefgh-- \n" : "aaaaaaaaaaaaaaaabbbbbbbbbbbbbcA", 5000));
    std::vector<std::string> expressions(random_.OneIn(4) ? 20 : random_.Between(1, 2));
    for (std::string& each : expressions)
      each = RandomExpression(random_,
                              {"a", "b", "c", "ab", "bc", "ac", "[a-c]", "\\b", "(?i:ab)", "c"}) +
             (random_.OneIn(3) ? "[^c]{0,70}c" : "");
    const bool overlaps = random_.OneIn(2);
    const Scan scan = ScanFor(expressions, text, random_, overlaps);
    for (size_t i = 0; i < expressions.size(); ++i) {
      const std::vector<Span> all = Re2Matches(expressions[i], text);
      ASSERT_EQ(scan.spans[i], overlaps ? all : WithoutOverlaps(all)) << expressions[i];
    }
  }
}

TEST_P(AutomatonScannerTest, RowsOfFewSets) {
  const Text text = Raw(random_.String("GGGGCCAT0", 20'000));
  for (const char* expression :
       {"(G{3,}[ACGT]{1,7}){3}G{3,}", "[GCA]{12,}", "[GC]+", "[^T]{32}T"}) {
    EXPECT_EQ(ScanFor({expression}, text, random_).spans[0], Re2Matches(expression, text))
        << expression;
  }
}

TEST_P(AutomatonScannerTest, SweepsSkipLongStretchesAndStopAtEachRareWord) {
  const std::vector<std::string> words = {"xy", "abcabcabcabc", "ddddddddz", "z", "\n"};
  uint64_t fallbacks = 0;
  for (int round = 0; round < 4; ++round) {
    std::string bytes;
    while (bytes.size() < 400'000) {
      bytes += random_.String("abcd", random_.Between(0, 1 << random_.Between(3, 17)));
      bytes += words[random_.Between(0, words.size() - (random_.OneIn(8) ? 1 : 2))];
    }
    const Text text = Lines(bytes);
    for (const char* expression : {"xy.*abcabcabcabc", "xy.*?(d{8}z|ddddddddx)", "z[^y]*[xy]y"}) {
      const Scan scan = ScanFor({expression}, text, random_);
      ASSERT_EQ(scan.spans[0], Re2Matches(expression, text)) << expression;
      fallbacks += scan.fallbacks;
    }
  }
  EXPECT_GT(fallbacks, 0);
}

TEST(AutomatonScanner, OrdinaryTextNeedsNoSweep) {
  Random random;
  const Scan scan =
      ScanFor({"[a-c]+@\\w+", "a.{0,9}b"}, Lines(random.String("abcxyz@ \n", 100'000)), random);
  EXPECT_FALSE(scan.spans[0].empty());
  EXPECT_EQ(scan.fallbacks, 0);
}

TEST(AutomatonScanner, SweepsTakeOverInALongRun) {
  Random random;
  constexpr uint64_t kRun = 100'000;
  const Scan scan =
      ScanFor({"(a+)+b", "(a|aa)+c", "a{2,}?$"}, Raw(std::string(kRun, 'a') + "baa"), random);
  ASSERT_EQ(scan.spans[0].size(), kRun);
  EXPECT_EQ(std::ranges::count(scan.spans[0], kRun + 1, &Span::end), kRun);
  EXPECT_TRUE(scan.spans[1].empty());
  EXPECT_EQ(scan.spans[2], (std::vector<Span>{{kRun + 1, kRun + 3}}));
  EXPECT_GT(scan.fallbacks, 0);
}

TEST(AutomatonScanner, HugeDfaGivesWayToSweeps) {
  Random random;
  const Text text = Raw(random.String(std::string(50, 'a') + std::string(50, 'b') + "c", 40'000));
  for (const char* expression : {"[ab]*a[ab]{30}c", "a.{300,600}c", "[ab]*?a[ab]{20,40}?c"}) {
    // With no memory to spare, the DFA's table is small and is often emptied.
    const Scan scan =
        ScanFor({expression}, text, random, /*overlaps=*/true, /*memory_limit=*/4 * kMiB);
    EXPECT_EQ(scan.spans[0], Re2Matches(expression, text)) << expression;
    EXPECT_GT(scan.fallbacks, 0) << expression;
  }
}

}  // namespace
}  // namespace mpcmatch::test
