#include "common/mpc/collectives.h"

#include <functional>
#include <limits>

namespace mpcmatch {

Task<std::string> Broadcast(Machine& machine, MachineId root, std::string payload) {
  if (machine.index() == root) {
    for (MachineId to = 0; to < machine.count(); ++to) machine.Send(to, payload);
  }
  Inbox inbox = co_await machine.NextRound("broadcast");
  MPC_VALIDATE(machine, inbox.size() == 1 && inbox[0].from == root);
  co_return std::move(inbox[0].payload);
}

Task<Scanned<uint64_t>> ScanSum(Machine& machine, uint64_t value) {
  return Scan(machine, value, uint64_t{0}, std::plus());
}

Task<Scanned<uint64_t>> ScanMin(Machine& machine, uint64_t value) {
  return Scan(machine, value, std::numeric_limits<uint64_t>::max(), std::ranges::min);
}

}  // namespace mpcmatch
