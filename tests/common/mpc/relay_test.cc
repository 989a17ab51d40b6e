#include "common/mpc/relay.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

// Every machine has a value for every other, and a second one for itself.
Task<> RelayToAll(Machine& machine, std::vector<uint32_t>& got) {
  Relay<uint32_t> relay(machine);
  for (MachineId to = 0; to < machine.count(); ++to) relay.Add(to, machine.index() + to);
  relay.AddDirect(machine.index(), machine.index() + machine.count());
  got = co_await relay.Deliver("to relays", "to addressees");
}

TEST(Relay, DeliversFromAllToAllInFewMessages) {
  for (const uint32_t machines : {1, 7, 33, 100, 101, 146, 500}) {
    std::vector<std::vector<uint32_t>> got(machines);
    const auto counters = RunMachines(machines, {.workers = 3}, [&](Machine& machine) {
      return RelayToAll(machine, got[machine.index()]);
    });
    ASSERT_TRUE(counters.ok()) << counters.status();
    for (uint32_t to = 0; to < machines; ++to) {
      std::ranges::sort(got[to]);
      ASSERT_EQ(got[to].size(), machines + 1);
      for (uint32_t i = 0; i <= machines; ++i) ASSERT_EQ(got[to][i], to + i);
    }
    EXPECT_EQ(counters->rounds.size(), 2);
    EXPECT_LE(counters->max_messages(), machines * std::max(7.0, std::sqrt(machines) + 2));
    // A value travels with its address, and a relay gets up to twice its even share.
    EXPECT_LE(counters->max_received_bytes(), uint64_t{4} * machines * sizeof(uint32_t));
  }
}

TEST(Relay, FailsOnAShortenedMessageAndOnAnAddresseeThatDoesNotExist) {
  for (const bool shorten : {true, false}) {
    const auto damage = [&](uint32_t round, Message& message) {
      if (round > 0) return;
      if (shorten) return message.payload.pop_back();
      message.payload[2] = 1;
    };
    std::vector<uint32_t> got;
    const auto counters = RunMachines(50, {.tamper = damage},
                                      [&](Machine& machine) { return RelayToAll(machine, got); });
    EXPECT_FALSE(counters.ok()) << shorten;
  }
}

}  // namespace
}  // namespace mpcmatch::test
