// Subset matching and greater-than matching, apart from any text of bytes.
#include <algorithm>
#include <set>

#include <gtest/gtest.h>

#include "common/algorithms/runs/greater_than.h"
#include "common/algorithms/runs/subset_match.h"
#include "tests/runs/support.h"
#include "tests/support/random.h"

namespace mpcmatch::test {
namespace {

struct Starts {
  std::vector<uint64_t> list;
  Counters counters;
};

// An uneven part of `size` positions: the first machines of many get none.
Extent UnevenPart(const Machine& machine, uint64_t size) {
  const auto border = [&](uint64_t i) { return size * i * i / machine.count() / machine.count(); };
  return {border(machine.index()), border(machine.index() + 1)};
}

using StartsProgram = std::function<Task<PositionSet>(Machine&, const Subquery&)>;

Starts RunForStarts(size_t machines, const Simulation& simulation, const StartsProgram& program) {
  Subquery query;
  query.seed = {simulation.seed, 2, 3, 4};
  query.SetMemory(simulation.memory_limit, std::min(simulation.workers, machines));
  std::vector<PositionSet> found(machines);
  const auto counters = RunMachines(machines, simulation, [&](Machine& machine) -> Task<> {
    found[machine.index()] = co_await program(machine, query);
  });
  EXPECT_TRUE(counters.ok()) << counters.status();
  PositionSet all;
  for (const PositionSet& part : found) AddPositions(all, part);
  return {ListPositions(all), counters.value_or(Counters())};
}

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
    EXPECT_LE(starts.counters.rounds.size(), 18);
    with_heavy += CountRounds(starts.counters, "merge marks");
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
  EXPECT_EQ(CountRounds(starts.counters, "merge marks"), 1);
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

template <typename T>
Spread<T> SpreadOver(const Machine& machine, const std::vector<T>& items) {
  const auto read = [&items](Extent extent, std::vector<T>& out) {
    out.insert(out.end(), items.begin() + extent.begin, items.begin() + extent.end);
  };
  return {items.size(), UnevenPart(machine, items.size()), read};
}

std::vector<uint64_t> MatchBounds(const std::vector<Quantity>& text,
                                  const std::vector<QuantityBound>& pattern, size_t machines,
                                  uint64_t block_size) {
  const auto program = [&](Machine& machine, const Subquery& query) -> Task<PositionSet> {
    const Spread<Quantity> t = SpreadOver(machine, text);
    const Spread<QuantityBound> p = SpreadOver(machine, pattern);
    PositionSet starts = co_await GreaterThanMatch(machine, query, t, p, t.held);
    co_return starts;
  };
  return RunForStarts(machines, {.block_size = block_size}, program).list;
}

bool MeetsBound(const QuantityBound& bound, const Quantity& quantity) {
  return quantity.kind == bound.least.kind &&
         (bound.exact ? quantity.value == bound.least.value : quantity.value >= bound.least.value);
}

TEST(GreaterThanMatch, TakesZeroAndHugeValues) {
  constexpr uint64_t kHuge = uint64_t{1} << 52;
  EXPECT_EQ(MatchBounds({{0}, {kHuge}, {kHuge - 1}, {kHuge + 1}}, {{{0}}, {{kHuge}}}, 3, 2),
            (std::vector<uint64_t>{0, 2}));
}

TEST(GreaterThanMatch, AgreesWithTheDefinition) {
  Random random;
  for (int i = 0; i < 200; ++i) {
    const bool plain = i % 2 == 0;
    const auto kind = [&]() -> uint16_t { return !plain && random.OneIn(10) ? 300 : 7; };
    std::vector<Quantity> text(random.Between(1, 300));
    for (Quantity& quantity : text) quantity = {random.Between(0, plain ? 60 : 4), kind()};
    std::vector<QuantityBound> pattern(random.Between(1, plain ? 30 : 4));
    for (QuantityBound& bound : pattern) {
      bound = {{random.Between(0, plain ? 12 : 3), kind()}, !plain && random.OneIn(3)};
    }
    std::vector<uint64_t> expected;
    for (uint64_t start = 0; start + pattern.size() <= text.size(); ++start) {
      if (std::equal(pattern.begin(), pattern.end(), text.begin() + start, MeetsBound)) {
        expected.push_back(start);
      }
    }
    ASSERT_EQ(MatchBounds(text, pattern, random.Between(1, 9), random.Between(1, 20)), expected)
        << "case " << i;
  }
}

}  // namespace
}  // namespace mpcmatch::test
