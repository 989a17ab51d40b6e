#include "common/algorithms/convolution/set_correlation.h"

#include <algorithm>
#include <set>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/random.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

// Random sets for some tests, and the shifts that should fail each.
class SetsCase {
 public:
  using Shifts = std::vector<std::set<uint64_t>>;

  SetsCase(Random& random, size_t machines, std::vector<SetCorrelation::Shape> shapes)
      : shapes_(std::move(shapes)), given_(machines), expected_(shapes_.size()) {
    for (uint32_t test = 0; test < shapes_.size(); ++test) {
      for (uint32_t pair = 0; pair < shapes_[test].pairs; ++pair) AddPair(random, test, pair);
    }
  }

  absl::StatusOr<Counters> Run(const Simulation& simulation) {
    failed_ = Shifts(shapes_.size());
    return RunMachines(given_.size(), simulation, [&](Machine& machine) { return RunOn(machine); });
  }

  const Shifts& expected() const { return expected_; }
  const Shifts& failed() const { return failed_; }

 private:
  struct Given {
    SetCorrelation::SetId set;
    std::vector<uint32_t> positions;
    bool scattered;
  };

  void AddPair(Random& random, uint32_t test, uint32_t pair) {
    const uint64_t size = shapes_[test].size;
    std::set<uint32_t> pattern;
    while (!random.OneIn(4)) pattern.insert(random.Between(0, size - 1));
    std::vector<uint32_t> text;
    for (uint32_t position = 0; position < size; ++position) {
      if (!random.OneIn(10)) {
        text.push_back(position);
        continue;
      }
      for (const uint32_t member : pattern) expected_[test].insert((position - member) % size);
    }
    Give(random, {test, pair, SetCorrelation::kText}, text);
    Give(random, {test, pair, SetCorrelation::kPattern}, {pattern.begin(), pattern.end()});
  }

  void Give(Random& random, SetCorrelation::SetId set, const std::vector<uint32_t>& positions) {
    for (auto next = positions.begin(); next != positions.end();) {
      const auto end = next + std::min<uint64_t>(random.Between(1, 200), positions.end() - next);
      given_[random.Between(0, given_.size() - 1)].push_back({set, {next, end}, random.OneIn(4)});
      next = end;
    }
  }

  Task<> RunOn(Machine& machine) {
    SetCorrelation correlation(machine, shapes_);
    for (const auto& [set, positions, scattered] : given_[machine.index()]) {
      if (scattered) {
        for (const uint32_t position : positions) correlation.AddScattered(set, position);
      } else {
        correlation.AddNeighbours(set, positions);
      }
    }
    const std::vector<SetCorrelation::Failures> failures = co_await correlation.Run();
    for (const auto& [test, shifts] : failures) {
      for (const uint64_t shift : PositionWalk(shifts)) {
        EXPECT_EQ(correlation.OwnerOf(test, shift), machine.index());
        failed_[test].insert(shift);
      }
    }
  }

  std::vector<SetCorrelation::Shape> shapes_;
  std::vector<std::vector<Given>> given_;  // By machine.
  Shifts expected_;
  Shifts failed_;
};

TEST(SetCorrelation, DoesManyShapesInTheSameSixRounds) {
  Random random;
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<SetCorrelation::Shape> shapes(random.Between(0, 6));
    for (auto& shape : shapes) {
      shape.size = uint64_t{1} << random.Between(0, 12);
      shape.pairs = random.Between(1, 5);
    }
    SetsCase test(random, random.Between(1, trial % 3 == 0 ? 4 : 100), shapes);
    const auto counters = test.Run({.block_size = random.Between(1, 40)});
    ASSERT_TRUE(counters.ok()) << counters.status();
    EXPECT_EQ(counters->rounds.size(), 6);
    ASSERT_TRUE(test.failed() == test.expected()) << trial;
  }
}

TEST(SetCorrelation, SpreadsLargeAndSmallAlike) {
  Random random;
  std::vector<SetCorrelation::Shape> shapes(256, {.size = 64});
  shapes.push_back({.size = 1 << 14});
  SetsCase test(random, 32, shapes);
  const auto counters = test.Run({});
  ASSERT_TRUE(counters.ok()) << counters.status();
  const uint64_t even_share = uint64_t{2} * (1 << 14) / 32 * sizeof(Complex);
  EXPECT_EQ(counters->rounds[3].max_received_bytes, 2 * even_share);
  EXPECT_EQ(counters->rounds[4].max_received_bytes, even_share);
}

TEST(SetCorrelation, FailsOnAShortenedMessageAndSurvivesAnyOtherDamage) {
  Random random;
  SetsCase test(random, 40, {{1024, 3}, {4, 1}});
  for (uint32_t trial = 0; trial < 120; ++trial) {
    const bool shorten = trial < 6;
    Simulation simulation = {.workers = 7};
    simulation.tamper = [&](uint32_t round, Message& message) {
      if (round != trial % 6) return;
      if (shorten) return message.payload.pop_back();
      if (!random.OneIn(20)) return;
      message.payload[random.Between(0, message.payload.size() - 1)] ^= 1 << random.Between(0, 7);
    };
    const bool finished = test.Run(simulation).ok();
    EXPECT_FALSE(shorten && finished) << trial;
  }
}

}  // namespace
}  // namespace mpcmatch::test
