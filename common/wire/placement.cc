#include "common/wire/placement.h"

#include <algorithm>

#include "common/wire/protocol.h"

namespace mpcmatch {

std::span<const HostId> PageOf(std::span<const HostId> placement, uint32_t page) {
  const std::span rest =
      placement.subspan(std::min<uint64_t>(uint64_t{page} * kMachinesPerPage, placement.size()));
  return rest.first(std::min<size_t>(kMachinesPerPage, rest.size()));
}

std::vector<std::vector<cluster::Placement>> DividePlacement(std::span<const HostId> placement,
                                                             size_t hosts) {
  constexpr int kMachinesPerMessage = kPartSize / (sizeof(MachineId) + sizeof(HostId));
  std::vector<std::vector<cluster::Placement>> messages(hosts, std::vector<cluster::Placement>(1));
  std::vector<MachineId> next(hosts);  // The machine after the last that each has been told of.
  for (MachineId machine = 0; machine < placement.size(); ++machine) {
    const auto tell = [&](HostId host) {
      if (next[host] > machine) return;
      if (messages[host].back().hosts_size() == kMachinesPerMessage) messages[host].emplace_back();
      messages[host].back().add_gaps(machine - next[host]);
      messages[host].back().add_hosts(placement[machine]);
      next[host] = machine + 1;
    };
    for (HostId host = 0; machine < kMachinesPerPage && host < hosts; ++host) tell(host);
    tell(KeeperOfPage(machine / kMachinesPerPage, hosts));
    tell(placement[machine]);
    if (machine > 0) tell(placement[machine - 1]);
    if (machine + 1 < placement.size()) tell(placement[machine + 1]);
  }
  for (std::vector<cluster::Placement>& each : messages) each.back().set_last(true);
  return messages;
}

}  // namespace mpcmatch
