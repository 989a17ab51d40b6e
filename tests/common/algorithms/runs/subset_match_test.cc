#include "common/algorithms/runs/subset_match.h"

#include <algorithm>
#include <set>
#include <vector>

#include <gtest/gtest.h>

#include "tests/common/algorithms/runs/support.h"
#include "tests/support/random.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

struct Sets {
  void Add(uint64_t position, uint32_t symbol) { members.emplace(position, symbol); }

  Spread<SetMember> On(const Machine& machine) const {
    const auto read = [this](Extent extent, std::vector<SetMember>& out) {
      auto member = members.lower_bound({extent.begin, 0});
      for (; member != members.end() && member->first < extent.end; ++member) {
        out.push_back({member->first, member->second});
      }
    };
    return {size, UnevenPart(machine, size), read};
  }

  uint64_t size = 0;
  std::set<std::pair<uint64_t, uint32_t>> members;
};

Sets RandomSets(Random& random, uint64_t size, uint32_t symbols, uint64_t percent) {
  Sets sets{size};
  for (uint64_t position = 0; position < size; ++position) {
    for (uint32_t symbol = 0; symbol < symbols; ++symbol) {
      if (random.Between(1, 100) <= percent) sets.Add(position, symbol * 1'000'003);
    }
  }
  return sets;
}

std::vector<uint64_t> NaiveSubsetMatch(const Sets& text, const Sets& pattern) {
  std::vector<uint64_t> starts;
  for (uint64_t start = 0; start + pattern.size <= text.size; ++start) {
    const auto held = [&](const auto& member) {
      return text.members.contains({start + member.first, member.second});
    };
    if (std::ranges::all_of(pattern.members, held)) starts.push_back(start);
  }
  return starts;
}

Starts MatchSets(const Sets& text, const Sets& pattern, size_t machines,
                 const Simulation& simulation) {
  return RunForStarts(machines, simulation,
                      [&](Machine& machine, const Subquery& query) -> Task<PositionSet> {
                        const Spread<SetMember> t = text.On(machine);
                        const Spread<SetMember> p = pattern.On(machine);
                        PositionSet starts = co_await SubsetMatch(machine, query, t, p, t.held);
                        co_return starts;
                      });
}

TEST(SubsetMatch, AgreesWithTheDefinition) {
  Random random;
  size_t with_heavy = 0;
  for (uint64_t i = 0; i < 100; ++i) {
    const uint32_t symbols = random.Between(1, 4);
    const Sets text = RandomSets(random, random.Between(1, 400), symbols, random.Between(85, 100));
    const Sets pattern =
        RandomSets(random, random.Between(1, i % 2 == 0 ? 6 : 150), symbols, random.Between(0, 20));
    const Starts starts = MatchSets(text, pattern, random.Between(1, 9),
                                    {.block_size = random.Between(1, 20), .seed = i});
    ASSERT_EQ(starts.list, NaiveSubsetMatch(text, pattern)) << "case " << i;
    EXPECT_LE(starts.counters.rounds.size(), 29);
    with_heavy += CountRounds(starts.counters, "convolve: sets");
  }
  EXPECT_GT(with_heavy, 10);
  EXPECT_LT(with_heavy, 95);
}

TEST(SubsetMatch, TakesSlicesAndWavesWhenMemoryIsShort) {
  Random random;
  const Sets pattern = RandomSets(random, 700, 12, 5);
  Sets text = RandomSets(random, 3000, 12, 70);
  for (const uint64_t start : {0, 1111, 2300}) {
    for (const auto& [position, symbol] : pattern.members) text.Add(start + position, symbol);
  }
  for (const uint64_t block_size : {2, 64}) {
    const Starts starts =
        MatchSets(text, pattern, 8, {.block_size = block_size, .memory_limit = 256 * kKiB});
    EXPECT_EQ(starts.list, NaiveSubsetMatch(text, pattern));
    EXPECT_GT(CountRounds(starts.counters, "count windows"), 2);
    EXPECT_GT(CountRounds(starts.counters, "vote"), 4);
  }
}

// A dense convolution of one symbol would move 16 bytes for each of 2^25 points.
TEST(SubsetMatch, ReducesTheLengthOfSparseHeavyInstances) {
  constexpr uint64_t kStride = 250'007;
  Sets text{100 * kStride};
  Sets pattern{40 * kStride};
  for (uint32_t symbol = 0; symbol < 3; ++symbol) {
    for (uint64_t i = 0; i < 100; ++i) {
      if (i != 45 + symbol) text.Add(i * kStride + symbol, symbol);
      if (i < 40) pattern.Add(i * kStride + symbol, symbol);
    }
  }
  std::vector<uint64_t> expected;
  for (uint64_t i = 0; i <= 60; ++i) {
    if (i + 40 <= 45 || i > 47) expected.push_back(i * kStride);
  }
  const Starts starts = MatchSets(text, pattern, 6, {.block_size = 4, .memory_limit = 64 * kGiB});
  EXPECT_EQ(starts.list, expected);
  EXPECT_EQ(CountRounds(starts.counters, "convolve: sets"), 1);
  EXPECT_LT(starts.counters.exchanged_bytes(), 1 << 25);
}

TEST(SubsetMatch, MovesNoMoreForManySymbolsThanForFew) {
  for (const uint32_t symbols : {2, 50, 2000}) {
    Sets text{16'000};
    Sets pattern{2000};
    for (uint64_t i = 0; i < text.size; ++i) text.Add(i, i % symbols);
    for (uint64_t i = 0; i < pattern.size; ++i) pattern.Add(i, i % symbols);
    const Starts starts = MatchSets(text, pattern, 16, {.block_size = 1000});
    EXPECT_EQ(starts.list.size(), 14'000 / symbols + 1);
    EXPECT_LT(starts.counters.exchanged_bytes(), 200 * text.size) << symbols;
  }
}

}  // namespace
}  // namespace mpcmatch::test
