#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "common/mpc/machine.h"
#include "common/mpc/streams.h"

namespace mpcmatch {

// A machine for `key`, such that any keys that were chosen without knowing `seed` spread evenly.
inline MachineId MachineFor(const Machine& machine, uint64_t key, uint64_t seed) {
  // Abseil's hash differs from one process to the next. The factor is 2^64 over the golden ratio.
  uint64_t hash = key ^ seed;
  for (int i = 0; i < 2; ++i) hash = (hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15;
  return (hash >> 32) * machine.count() >> 32;
}

// An Outgoing of values of one type, which is how AllToAll knows to read them.
template <Plain T>
class Parcels {
 public:
  void Add(MachineId to, const T& value) { Put(out_.To(to), value); }
  void SendFrom(Machine& machine) { out_.SendFrom(machine); }

 private:
  Outgoing out_;
};

// One round. Empties `parcels`, and gives each machine the values that were addressed to it: by
// sender, and in the order in which each added them. The caller bounds how many that can be.
template <Plain T>
Task<std::vector<T>> AllToAll(Machine& machine, Parcels<T>& parcels, std::string_view name) {
  parcels.SendFrom(machine);
  const Inbox inbox = co_await machine.NextRound(name);
  size_t count = 0;
  for (const Message& message : inbox) {
    MPC_VALIDATE(machine, message.payload.size() % sizeof(T) == 0);
    count += message.payload.size() / sizeof(T);
  }
  std::vector<T> values(count);
  std::span<T> rest(values);
  for (const Message& message : inbox) {
    const size_t size = message.payload.size() / sizeof(T);
    PayloadReader(message.payload).GetInto(rest.first(size));
    rest = rest.subspan(size);
  }
  co_return values;
}

}  // namespace mpcmatch
