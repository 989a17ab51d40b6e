#include "common/wire/placement.h"

#include <algorithm>
#include <map>

#include <gtest/gtest.h>

#include "tests/support/random.h"

namespace mpcmatch::test {
namespace {

// What repair and failover may leave: no rule at all.
std::vector<HostId> RandomPlacement(Random& random, size_t machines, size_t hosts) {
  std::vector<HostId> placement(machines);
  for (HostId& host : placement) host = random.Between(0, hosts - 1);
  return placement;
}

std::map<MachineId, HostId> Known(const std::vector<cluster::Placement>& messages) {
  std::map<MachineId, HostId> known;
  MachineId machine = 0;
  for (const cluster::Placement& part : messages) {
    EXPECT_EQ(part.last(), &part == &messages.back());
    for (int i = 0; i < part.hosts_size(); ++i, ++machine) {
      known[machine += part.gaps(i)] = part.hosts(i);
    }
  }
  return known;
}

TEST(DividePlacement, TellsAHostItsMachinesTheirNeighboursAndItsPages) {
  Random random;
  for (const auto& [machines, hosts] : {std::pair(1, 1), {70'000, 1}, {5000, 7}}) {
    const std::vector<HostId> placement = RandomPlacement(random, machines, hosts);
    const auto messages = DividePlacement(placement, hosts);
    for (HostId host = 0; host < messages.size(); ++host) {
      std::map<MachineId, HostId> expected;
      for (MachineId i = 0; i < placement.size(); ++i) {
        const uint32_t page = i / kMachinesPerPage;
        if (page == 0 || KeeperOfPage(page, hosts) == host || placement[i] == host ||
            placement[i - 1] == host || (i + 1 < placement.size() && placement[i + 1] == host)) {
          expected[i] = placement[i];
        }
      }
      EXPECT_EQ(Known(messages[host]), expected);
    }
  }
}

TEST(DividePlacement, DoesNotGrowWithTheMachinesOfOthers) {
  Random random;
  constexpr size_t kEach = 2000;
  for (const size_t hosts : {10, 200}) {
    const auto messages = DividePlacement(RandomPlacement(random, kEach * hosts, hosts), hosts);
    for (const std::vector<cluster::Placement>& parts : messages) {
      ASSERT_EQ(parts.size(), 1);
      EXPECT_LE(parts.front().hosts_size(), 5 * kEach);
    }
  }
}

TEST(PageOf, EndsWithThePlacement) {
  const std::vector<HostId> placement(kMachinesPerPage + 1);
  EXPECT_EQ(PageOf(placement, 0).size(), kMachinesPerPage);
  EXPECT_EQ(PageOf(placement, 1).size(), 1);
  EXPECT_TRUE(PageOf(placement, UINT32_MAX).empty());
}

}  // namespace
}  // namespace mpcmatch::test
