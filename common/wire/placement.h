// Tells the workers of an attempt where its machines run.
//
// The *placement* has the host of every machine. Sending all of it to every worker would cost
// workers times machines, so it is cut into *pages*, which the hosts keep in turn. A worker is told
// the hosts of:
//
//   - its own machines and their two neighbours, which is all that most searches send to;
//   - the first page, which has the root of every collective, and all of a small text;
//   - the pages that it keeps.
//
// If one of its machines sends to any other, it fetches that page from the peer that keeps it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/mpc/exchange.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// A page takes about as long to send as the call that fetches it.
inline constexpr MachineId kMachinesPerPage = 1024;

// An attempt searches several texts only if their machines fit the first page, so that every worker
// knows the root of every collective. More machines would gain little from sharing their calls.
inline constexpr MachineId kMostMachinesOfSeveralTexts = kMachinesPerPage;

inline HostId KeeperOfPage(uint32_t page, size_t hosts) { return page % hosts; }

// The part of `placement` that is `page`. Empty if there is no such page.
std::span<const HostId> PageOf(std::span<const HostId> placement, uint32_t page);

// For each of the `hosts`, the messages that tell it what it needs to know of `placement`.
std::vector<std::vector<cluster::Placement>> DividePlacement(std::span<const HostId> placement,
                                                             size_t hosts);

}  // namespace mpcmatch
