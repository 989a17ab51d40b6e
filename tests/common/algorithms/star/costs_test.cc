// Rounds, load and memory, as the runtime counts them, and what damaged messages do.
#include <bit>

#include <gtest/gtest.h>

#include "tests/common/algorithms/star/star_search.h"

namespace mpcmatch::test {
namespace {

constexpr uint64_t kCostBlock = 1024;

Counters CostOf(const StarVariant& variant, const std::string& source, const Text& text,
                uint64_t block_size = kCostBlock) {
  const auto outcome =
      variant.Run(MustParse(source), text, {.block_size = block_size, .check_count = false});
  EXPECT_TRUE(outcome.ok()) << outcome.status();
  if (!outcome.ok()) return {};
  EXPECT_FALSE(outcome->matches.empty()) << source.substr(0, 80);
  return outcome->counters;
}

// `count` pieces of `size` bytes, from evenly spaced places in `record`.
std::string PiecesFrom(const std::string& record, size_t count, size_t size) {
  std::string source;
  for (size_t i = 0; i < count; ++i)
    source += record.substr(i * (record.size() / count), size) + '*';
  return source;
}

class StarCosts : public testing::TestWithParam<uint64_t> {
 protected:
  const uint64_t machines_ = GetParam();
  const uint64_t log_ = std::bit_width(machines_ - 1);
  const std::string noise_ = Random().String("acgt", machines_* kCostBlock);
  const Text run_ = Raw(std::string(machines_ * kCostBlock - 1, 'a') + 'b');
};

TEST_P(StarCosts, DpTakesLogarithmicRounds) {
  const Counters plain = CostOf(kDp, PiecesFrom(noise_, 16, 64), Raw(noise_));
  EXPECT_EQ(plain.rounds.size(), 4 + log_);
  EXPECT_LE(plain.max_received_bytes(), 16 * kCostBlock);

  const Counters with_plus = CostOf(kDp, "aa*a+b", run_);
  EXPECT_LE(with_plus.rounds.size(), 7 + 2 * log_);
  EXPECT_LE(with_plus.max_received_bytes(), 16 * kCostBlock);
}

// Every position of these pieces overhangs, so the table has a row for each element.
TEST_P(StarCosts, DpHasAtMostARowForEachElement) {
  EXPECT_LE(CostOf(kDp, "a{200}*a{200}*b", run_).max_received_bytes(), 32 * 401);
}

TEST_P(StarCosts, GraphTakesLogarithmicRounds) {
  // The pattern is a quarter of the text.
  const Counters counters = CostOf(kGraph, PiecesFrom(noise_, machines_ * 4, 64), Raw(noise_));
  EXPECT_EQ(counters.rounds.size(), 21 + 4 * log_);
  EXPECT_LE(counters.max_received_bytes(), 64 * kCostBlock);
}

TEST_P(StarCosts, GraphSpreadsRepetitiveText) {
  EXPECT_LE(CostOf(kGraph, "a{3000}*b", run_).max_received_bytes(), 64 * kCostBlock);

  // Every block has the even pieces and only the last has the odd ones, so all links lead there.
  std::string source;
  std::string even;
  std::string all;
  for (char letter = 'A'; letter <= 'Z'; ++letter) {
    const std::string piece = {letter, '!'};
    source += piece + '*';
    all += piece;
    if (letter % 2 == 1) even += piece;
  }
  even.resize(kCostBlock, '.');
  const Text text = Raw(Repeated(even, machines_ - 1) + all);
  EXPECT_LE(CostOf(kGraph, source, text).max_received_bytes(), 64 * kCostBlock);
}

TEST_P(StarCosts, RelayHopsByPiecesOrByMachinesWhicheverAreFewer) {
  EXPECT_LE(CostOf(kRelay, "a*b", run_).rounds.size(), 20);
  EXPECT_LE(CostOf(kRelay, "a*a*a+", run_).rounds.size(), 25);
  EXPECT_LE(CostOf(kRelay, PiecesFrom(noise_, 64, 16), Raw(noise_)).rounds.size(),
            std::min<uint64_t>(machines_, 2 * 64) + 30);
}

INSTANTIATE_TEST_SUITE_P(Machines, StarCosts, testing::Values(4, 64, 1024));

TEST(StarFastPath, LinesInsideABlockCostNoMessages) {
  // Each block ends in the middle of a line, and only the lines before that differ.
  const auto text = [](const std::string& line) {
    return Lines(Repeated(Cat("-bar---\n", Repeated(line, 126), "foo-----"), 8));
  };
  for (const StarVariant& variant : {kDp, kRelay}) {
    const Counters none = CostOf(variant, "foo*bar", text("-------\n"));
    const Counters many = CostOf(variant, "foo*bar", text("foo-bar\n"));
    EXPECT_EQ(many.exchanged_bytes(), none.exchanged_bytes());
    EXPECT_LE(many.rounds.size(), 7);
    // Where no line crosses a boundary, the machines only find that out.
    const Text aligned = Lines(Repeated("\nfoo-bar", 1024));
    EXPECT_EQ(CostOf(variant, "foo*bar", aligned).rounds.size(), 2);
  }
}

class StarRobustness : public testing::TestWithParam<StarVariant> {};

TEST_P(StarRobustness, AMillionMatchesNeedLittleMemory) {
  const Text text = Raw(std::string(kMiB, 'a') + 'b');
  const auto outcome =
      GetParam().Run(MustParse("a*b"), text, {.block_size = 128 * kKiB, .memory_limit = 64 * kKiB});
  ASSERT_TRUE(outcome.ok()) << outcome.status();
  ASSERT_EQ(outcome->matches.size(), kMiB);
  EXPECT_EQ(outcome->matches.front(), (Span{0, kMiB + 1}));
  EXPECT_EQ(outcome->matches.back(), (Span{kMiB - 1, kMiB + 1}));
}

TEST_P(StarRobustness, ADamagedMessageFailsTheJobOrLetsItFinish) {
  Random random;
  int failures = 0;
  for (int i = 0; i < 150; ++i) {
    const Pattern pattern =
        MustParse(GetParam().algorithm == Algorithm::kStarGraph
                      ? PrefixFreeSource(random, 4, 8)
                      : Cat(random.PatternSource("?[+*", 4), "*", random.PatternSource("?[+*", 4)));
    Simulation simulation{.block_size = random.Between(5, 30), .check_count = false};
    if (!GetParam().Takes(pattern, simulation.block_size)) continue;
    const uint64_t rarity = random.Between(5, 300);
    simulation.tamper = [&](uint32_t /*round*/, Message& message) {
      if (message.payload.empty() || !random.OneIn(rarity)) return;
      const size_t at = random.Between(0, message.payload.size() - 1);
      if (random.OneIn(4)) {
        message.payload.resize(at);
      } else {
        message.payload[random.OneIn(2) ? at : at / 8 * 8] ^= 1 << random.Between(0, 7);
      }
    };
    const auto outcome = GetParam().Run(pattern, random.TextFor(pattern), simulation);
    if (!outcome.ok()) {
      ++failures;
      EXPECT_EQ(outcome.status().code(), absl::StatusCode::kInternal) << outcome.status();
    }
  }
  EXPECT_GT(failures, 0);
}

INSTANTIATE_TEST_SUITE_P(Variants, StarRobustness,
                         testing::Values(kDp, kGraph, kRelay, kRelayOfBlocks),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace mpcmatch::test
