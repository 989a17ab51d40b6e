// Exchanges of a few values among all machines. Every machine must await the same collective with
// the same `root` and `combine`. With M machines, none receives more than M values, which is O(S)
// while M <= S.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "common/mpc/machine.h"

namespace mpcmatch {

// One round. Gives every machine the `payload` of `root`; that of the others is ignored.
Task<std::string> Broadcast(Machine& machine, MachineId root, std::string payload);

// One round. Gives `root` every machine's value, in order, and the others nothing.
template <Plain T>
Task<std::vector<T>> Gather(Machine& machine, MachineId root, T value) {
  machine.Send(root, Encode(value));
  const Inbox inbox = co_await machine.NextRound("gather");
  MPC_VALIDATE(machine, inbox.size() == (machine.index() == root ? machine.count() : 0));
  std::vector<T> values;
  for (const Message& message : inbox) {
    PayloadReader reader(message.payload);
    values.push_back(reader.Get<T>());
    MPC_VALIDATE(machine, reader.done());
  }
  co_return values;
}

// One round. Gives machine i the i-th of the `values` of `root`; the others pass none.
template <Plain T>
Task<T> Scatter(Machine& machine, MachineId root, std::vector<T> values) {
  for (MachineId to = 0; to < values.size(); ++to) machine.Send(to, Encode(values[to]));
  const Inbox inbox = co_await machine.NextRound("scatter");
  MPC_VALIDATE(machine, inbox.size() == 1 && inbox[0].from == root);
  PayloadReader reader(inbox[0].payload);
  const T value = reader.Get<T>();
  MPC_VALIDATE(machine, reader.done());
  co_return value;
}

// The values of some machines, combined from left to right.
template <typename T>
struct Scanned {
  T before;  // Of the machines before this one.
  T after;   // Of the machines after this one.
  T total;
};

// Two rounds. A prefix scan, a suffix scan and a reduction at once.
// `combine(left, right)` is associative, and need not commute.
template <Plain T, typename Combine>
Task<Scanned<T>> Scan(Machine& machine, T value, T identity, Combine combine) {
  const std::vector<T> values = co_await Gather(machine, 0, value);
  std::vector<Scanned<T>> scanned(values.size());
  T total = identity;
  for (size_t i = 0; i < values.size(); ++i) {
    scanned[i].before = total;
    total = combine(total, values[i]);
  }
  T after = identity;
  for (size_t i = values.size(); i-- > 0;) {
    scanned[i].after = after;
    scanned[i].total = total;
    after = combine(values[i], after);
  }
  const Scanned<T> mine = co_await Scatter(machine, 0, std::move(scanned));
  co_return mine;
}

// Two rounds each.
Task<Scanned<uint64_t>> ScanSum(Machine& machine, uint64_t value);
Task<Scanned<uint64_t>> ScanMin(Machine& machine, uint64_t value);

}  // namespace mpcmatch
