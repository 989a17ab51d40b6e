#include "common/mpc/collectives.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "common/mpc/all_to_all.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

class Collectives : public testing::TestWithParam<size_t> {
 protected:
  static Counters Run(const Program& program) {
    const auto counters = RunMachines(GetParam(), {.workers = 3, .threads = 2}, program);
    EXPECT_TRUE(counters.ok()) << counters.status();
    return counters.value_or(Counters());
  }
};

TEST_P(Collectives, BroadcastTakesOneRound) {
  const Counters counters = Run([](Machine& machine) -> Task<> {
    const MachineId root = machine.count() - 1;
    const std::string got = co_await Broadcast(machine, root, Cat(machine.index()));
    EXPECT_EQ(got, Cat(root));
  });
  EXPECT_EQ(counters.rounds.size(), 1);
}

TEST_P(Collectives, ScanSumsBothSidesInTwoRounds) {
  const Counters counters = Run([](Machine& machine) -> Task<> {
    const uint64_t i = machine.index();
    const uint64_t n = machine.count();
    const Scanned<uint64_t> sums = co_await ScanSum(machine, i);
    EXPECT_EQ(sums.before, i * (i - 1) / 2);
    EXPECT_EQ(sums.total, n * (n - 1) / 2);
    EXPECT_EQ(sums.after, sums.total - sums.before - i);
  });
  EXPECT_EQ(counters.rounds.size(), 2);
  EXPECT_EQ(counters.max_received_bytes(), std::max<uint64_t>(24, 8 * GetParam()));
}

TEST_P(Collectives, ScanKeepsTheOrderOfItsOperands) {
  Run([](Machine& machine) -> Task<> {
    const auto latest = [](int left, int right) { return right < 0 ? left : right; };
    const int i = static_cast<int>(machine.index());
    const Scanned<int> scanned = co_await Scan(machine, i, -1, latest);
    EXPECT_EQ(scanned.before, i - 1);
    EXPECT_EQ(scanned.total, machine.count() - 1);
  });
}

TEST_P(Collectives, AllToAllDeliversBySender) {
  Run([](Machine& machine) -> Task<> {
    Parcels<uint32_t> parcels;
    for (MachineId to = 0; to < machine.count(); ++to) parcels.Add(to, machine.index() + to);
    const std::vector<uint32_t> got = co_await AllToAll(machine, parcels, "test");
    EXPECT_EQ(got.size(), machine.count());
    for (size_t i = 0; i < got.size(); ++i) EXPECT_EQ(got[i], i + machine.index());
  });
}

INSTANTIATE_TEST_SUITE_P(Machines, Collectives, testing::Values(1, 2, 7, 100));

}  // namespace
}  // namespace mpcmatch::test
