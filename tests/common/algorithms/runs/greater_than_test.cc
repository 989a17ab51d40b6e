#include "common/algorithms/runs/greater_than.h"

#include <algorithm>
#include <vector>

#include <gtest/gtest.h>

#include "tests/common/algorithms/runs/support.h"
#include "tests/support/random.h"

namespace mpcmatch::test {
namespace {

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
