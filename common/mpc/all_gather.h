#pragma once

#include <algorithm>
#include <concepts>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/mpc/machine.h"

namespace mpcmatch {

// Two rounds, named `ask` and `tell`. Machine 0 gets the `values` of all machines in order and lets
// `reduce(std::vector<T>&)` change them; every machine gets what remains. The caller bounds how
// many there can be, and all machines pass the same `reduce`.
template <Plain T, typename Reduce>
Task<std::vector<T>> AllReduce(Machine& machine, std::vector<T> values, Reduce reduce,
                               std::string_view ask, std::string_view tell) {
  if (!values.empty()) machine.Send(0, EncodeAll(values));
  Inbox inbox = co_await machine.NextRound(ask);
  if (machine.index() == 0) {
    std::string all;
    for (const Message& message : inbox) all += message.payload;
    MPC_VALIDATE(machine, all.size() % sizeof(T) == 0);
    values = PayloadReader(all).GetAll<T>();
    reduce(values);
    for (MachineId to = 0; to < machine.count(); ++to) machine.Send(to, EncodeAll(values));
  }
  inbox = co_await machine.NextRound(tell);
  MPC_VALIDATE(machine, inbox.size() == 1 && inbox[0].payload.size() % sizeof(T) == 0);
  co_return PayloadReader(inbox[0].payload).GetAll<T>();
}

// Two rounds. Gives every machine the `values` of all, in order.
template <Plain T>
Task<std::vector<T>> AllGather(Machine& machine, std::vector<T> values, std::string_view name) {
  return AllReduce(
      machine, std::move(values), [](std::vector<T>& /*all*/) {}, name, "broadcast");
}

// Two rounds. Gives every machine the different `values` of all, rising. All are below `bound`.
template <std::unsigned_integral T>
Task<std::vector<T>> AllUnion(Machine& machine, std::vector<T> values, uint64_t bound,
                              std::string_view ask, std::string_view tell) {
  const auto drop_repeats = [](std::vector<T>& all) {
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
  };
  values = co_await AllReduce(machine, std::move(values), drop_repeats, ask, tell);
  MPC_VALIDATE(machine, std::ranges::adjacent_find(values, std::greater_equal()) == values.end());
  MPC_VALIDATE(machine, values.empty() || values.back() < bound);
  co_return values;
}

}  // namespace mpcmatch
