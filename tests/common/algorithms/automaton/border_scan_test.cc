#include <bit>

#include <gmock/gmock.h>

#include "tests/common/algorithms/automaton/search.h"
#include "tests/support/regex_oracle.h"

namespace mpcmatch::test {
namespace {

using testing::ElementsAre;

const PatternOptions kRegex = AsRegex(Raw(""));

// One match of (CAG)+T for each copy, of which the first runs through all `machines`.
Counters SearchTandemRepeat(uint64_t machines) {
  constexpr uint64_t kBlockSize = 100;
  const uint64_t size = machines * kBlockSize;
  std::string record = "T";
  std::vector<Span> expected;
  while (expected.size() < (size - 1) / 3) {
    record.insert(0, "CAG");
    expected.push_back({3 * expected.size(), (size - 1) / 3 * 3 + 1});
  }
  const SpansOfEach found = SearchForAll({"(CAG)+T"}, kRegex, Raw(record),
                                         {.block_size = kBlockSize, .check_count = false});
  EXPECT_TRUE(found.spans[0] == expected);
  EXPECT_EQ(found.counters.machines, machines);
  return found.counters;
}

TEST(BorderScan, RoundsGrowWithTheLogarithmOfTheMachinesInAMatch) {
  for (const uint64_t machines : {16, 256, 4096}) {
    const Counters counters = SearchTandemRepeat(machines);
    EXPECT_EQ(counters.rounds.size(), 5 + std::countr_zero(machines)) << machines;
    for (const RoundStats& round : counters.rounds) {
      if (round.name == "compose") {
        EXPECT_LE(round.max_received_bytes, 256);
      }
    }
  }
}

TEST(BorderScan, ShortMatchesNeedNoDoubling) {
  std::string record;
  while (record.size() < 10'000) record += "CAGCAGTA";
  EXPECT_EQ(
      SearchForAll({"(CAG)+T"}, kRegex, Raw(record), {.block_size = 100}).counters.rounds.size(),
      5);
  EXPECT_EQ(SearchForAll({"(CAG){1,9}T"}, kRegex, Raw(record), {.block_size = 100})
                .counters.rounds.size(),
            2);
}

TEST(BorderScan, GapThatIsTooLongForSummariesIsRelayed) {
  const std::string gap(2500, '-');
  const Text text = Raw(Cat("a", gap, "b", gap, "b", gap, "c"));
  const auto spans = [&](const char* expression) {
    return SearchForAll({expression, "a-+b"}, kRegex, text, {.block_size = 150}).spans;
  };
  EXPECT_THAT(spans("a.{0,6000}b")[0], ElementsAre(Span{0, 5003}));
  EXPECT_THAT(spans("a.{0,6000}?b")[0], ElementsAre(Span{0, 2502}));
  EXPECT_THAT(spans("a.{2501,5000}b")[0], ElementsAre());
  EXPECT_THAT(spans("a(.{2500}b)+.*c")[0], ElementsAre(Span{0, 7504}));
  EXPECT_THAT(spans("a.{0,1000000000}c"),
              ElementsAre(ElementsAre(Span{0, 7504}), ElementsAre(Span{0, 2502})));
}

TEST(BorderScan, CountersAreSummarised) {
  Random random;
  const std::vector<std::string> expressions = {"a.{100,200}b+c", "(a.{0,150}?c)+",
                                                "[ab]*a[ab]{30}c", "(a[ab]{40})+.{120,}?cc"};
  const Text text = Raw(random.String(std::string(20, 'a') + std::string(20, 'b') + "c", 1500));
  const SpansOfEach found = SearchForAll(expressions, kRegex, text, {.block_size = 17});
  for (size_t i = 0; i < expressions.size(); ++i)
    EXPECT_EQ(found.spans[i], Re2Matches(expressions[i], text)) << expressions[i];
  EXPECT_LE(found.counters.rounds.size(), 5 + 7);
}

}  // namespace
}  // namespace mpcmatch::test
