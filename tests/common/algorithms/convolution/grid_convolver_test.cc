#include "common/algorithms/convolution/grid_convolver.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <vector>

#include <gtest/gtest.h>

#include "common/kernels/fourier/channels.h"
#include "tests/common/algorithms/convolution/vectors.h"
#include "tests/support/random.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

using Role = GridConvolver::Role;

// A whole vector. That of a kSignal is replaced by its result.
struct Operand {
  TransformGrid grid;
  Role role;
  Vector points;
};

Task<> CorrelateShares(Machine& machine, std::vector<Operand>& operands) {
  const MachineId self = machine.index();
  GridConvolver convolver(machine);
  std::vector<Operand*> own;
  for (Operand& operand : operands) {
    if (!operand.grid.Has(self)) continue;
    convolver.Add(operand.grid, operand.role);
    own.push_back(&operand);
  }
  GridConvolver::Caller caller;
  caller.fill = [&](size_t vector, std::span<Complex> share) {
    auto point = share.begin();
    own[vector]->grid.ForEachRunOf(self, [&](Extent run) {
      point = std::copy_n(&own[vector]->points[run.begin], run.size(), point);
    });
    return point == share.end();
  };
  caller.take = [&](size_t vector, std::span<const Complex> share) {
    own[vector]->grid.ForEachRunOf(self, [&](Extent run) {
      std::ranges::copy(share.first(run.size()), &own[vector]->points[run.begin]);
      share = share.subspan(run.size());
    });
  };
  caller.round_names = {"to teams", "to rows", "to columns", "from teams"};
  co_await convolver.Run(caller);
}

absl::StatusOr<Counters> Correlate(size_t machines, std::vector<Operand>& operands,
                                   const Simulation& simulation = {}) {
  return RunMachines(machines, simulation,
                     [&](Machine& machine) { return CorrelateShares(machine, operands); });
}

// Adds a sparse filter and a signal to `operands`, and their correlation to `sum`.
void AddRandomPair(Random& random, const TransformGrid& grid, Role role,
                   std::vector<Operand>& operands, Vector& sum) {
  const uint64_t size = grid.size();
  Vector signal(size);
  for (Complex& point : signal) point = RandomPoint(random);
  Vector filter(size);
  for (int term = 0; term < 4; ++term) {
    const uint64_t j = random.Between(0, size - 1);
    const Complex value = RandomPoint(random);
    filter[j] += value;
    for (uint64_t k = 0; k < size; ++k) sum[k] += signal[(k + j) % size] * std::conj(value);
  }
  operands.push_back({grid, Role::kFilter, filter});
  operands.push_back({grid, role, signal});
}

TEST(GridConvolver, SumsCorrelationsOnOverlappingGridsInTheSameFourRounds) {
  Random random;
  size_t with_teams = 0;
  for (int trial = 0; trial < 100; ++trial) {
    const uint64_t machines = random.Between(1, trial % 4 == 0 ? 4 : 150);
    std::vector<Operand> operands;
    std::vector<Vector> expected(random.Between(0, 3));
    for (Vector& sum : expected) {
      const uint64_t first = random.Between(0, machines / 2);
      sum.resize(uint64_t{1} << random.Between(0, 13));
      const TransformGrid grid = TransformGrid(sum.size(), machines - first).At(first);
      with_teams += grid.teams() > 1 ? 1 : 0;
      while (random.OneIn(3)) AddRandomPair(random, grid, Role::kSummand, operands, sum);
      AddRandomPair(random, grid, Role::kSignal, operands, sum);
    }
    const auto counters = Correlate(machines, operands);
    ASSERT_TRUE(counters.ok()) << counters.status();
    EXPECT_EQ(counters->rounds.size(), 4);
    std::erase_if(operands, [](const Operand& operand) { return operand.role != Role::kSignal; });
    for (size_t i = 0; i < expected.size(); ++i) {
      ASSERT_LT(LargestDifference(operands[i].points, expected[i]), 1e-10) << trial;
    }
  }
  EXPECT_GT(with_teams, 20);
}

TEST(GridConvolver, SendsEachMachineTheRootOfTheirNumberInMessagesAndAnEvenShare) {
  constexpr uint64_t kSize = 1 << 18;
  for (const uint64_t machines : {146, 1024, 1465}) {
    const TransformGrid grid(kSize, machines);
    std::vector<Operand> operands = {{grid, Role::kFilter, Vector(kSize)},
                                     {grid, Role::kSignal, Vector(kSize)}};
    const auto counters = Correlate(machines, operands);
    ASSERT_TRUE(counters.ok()) << counters.status();
    EXPECT_GT(grid.members(), machines * 9 / 10);
    EXPECT_LE(counters->max_messages(), machines * 2 * std::sqrt(machines));
    EXPECT_LE(counters->max_received_bytes(), 2 * (2 * kSize / machines) * sizeof(Complex));
  }
}

// No point of a computed correlation is further than this from the truth, given the Euclidean norms
// of the two vectors. docs/algorithms/long-patterns.md derives it.
double ConvolutionError(uint64_t size, double signal_norm, double filter_norm) {
  return 16 * (std::countr_zero(size) + 6) * 0x1p-53 * signal_norm * filter_norm;
}

// Equal points add their errors up, and the truth is known to the last bit.
TEST(GridConvolver, StaysWithinItsErrorBound) {
  constexpr uint64_t kSize = 1 << 16;
  constexpr uint64_t kOnes = kSize / 3;
  constexpr Complex kPoint(0.6, 0.8);
  Vector filter(kSize);
  for (uint64_t i = 0; i < kOnes; ++i) filter[3 * i] = 1;
  for (const uint64_t machines : {5, 70}) {
    const TransformGrid grid(kSize, machines);
    std::vector<Operand> operands = {{grid, Role::kFilter, filter},
                                     {grid, Role::kSignal, Vector(kSize, kPoint)}};
    ASSERT_TRUE(Correlate(machines, operands).ok());
    EXPECT_LT(LargestDifference(operands[1].points, Vector(kSize, kPoint * double{kOnes})),
              ConvolutionError(kSize, std::sqrt(kSize), std::sqrt(kOnes)));
  }
}

TEST(GridConvolver, FailsOnAShortenedMessage) {
  const TransformGrid grid(512, 20);
  for (uint32_t damaged = 0; damaged < 4; ++damaged) {
    std::vector<Operand> operands = {{grid, Role::kFilter, Vector(grid.size())},
                                     {grid, Role::kSignal, Vector(grid.size())}};
    const auto shorten = [&](uint32_t round, Message& message) {
      if (round == damaged) message.payload.pop_back();
    };
    EXPECT_FALSE(Correlate(20, operands, {.tamper = shorten}).ok()) << damaged;
  }
}

TEST(ConvolutionError, LeavesAChannelRoomForRoundingAtTheLargestWindow) {
  const Alphabet alphabet;
  const double margin = kMaxPatternSize - Channel(alphabet).Threshold(kMaxPatternSize);
  EXPECT_LT(
      ConvolutionError(kMaxExactWindow, std::sqrt(kMaxExactWindow), std::sqrt(kMaxPatternSize)),
      margin / 2);
}

}  // namespace
}  // namespace mpcmatch::test
