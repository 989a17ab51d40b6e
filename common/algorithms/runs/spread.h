// Sequences of which each machine holds a part, and the exchanges that the `+` algorithms share.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/kernels/position_set.h"
#include "common/mpc/all_to_all.h"
#include "common/mpc/collectives.h"

namespace mpcmatch {

// One machine's view of a sequence. Its items are made when they are read, so that a chain of
// reductions holds no more of them than the last step is working on.
template <typename T>
struct Spread {
  // Calls `visit(first position, items)` for successive parts of what is held of `extent`.
  template <typename Visit>
  void ForEachPart(Extent extent, Visit visit) const {
    constexpr uint64_t kPart = 8192;  // The items of this many positions stay in the cache.
    std::vector<T> items;
    for (extent = extent.Overlap(held); !extent.empty(); extent.begin += kPart) {
      items.clear();
      read({extent.begin, std::min(extent.begin + kPart, extent.end)}, items);
      visit(extent.begin, std::as_const(items));
    }
  }

  uint64_t size = 0;  // The positions on all machines.
  Extent held;        // Any number of them, after those of the machines before this one.
  // Appends the items of a part of `held`, by rising position.
  std::function<void(Extent, std::vector<T>&)> read;
};

// A machine for `key`, such that any keys that were chosen without knowing `seed` spread evenly.
MachineId MachineFor(const Machine& machine, uint64_t key, uint64_t seed);

// Two rounds. Gives every machine the values of all.
template <Plain T>
Task<std::vector<T>> PoolValues(Machine& machine, std::vector<T> values, std::string_view name) {
  Parcels<T> parcels;
  for (const T& value : values) parcels.Add(0, value);
  values = co_await AllToAll(machine, parcels, name);
  std::string payload = EncodeAll(values);
  const std::string pooled = co_await Broadcast(machine, 0, std::move(payload));
  PayloadReader reader(pooled);
  values = reader.GetAll<T>();
  MPC_VALIDATE(machine, reader.done());
  co_return values;
}

struct ExtentHolder {
  Extent held;
  uint64_t machine = 0;
};

// Two rounds. The machines, in order, that hold a part of `wanted`. `held` is as in a Spread.
Task<std::vector<ExtentHolder>> FindHolders(Machine& machine, Extent held, Extent wanted);

// One round. Joins the PositionSets that were sent to this machine, which must follow each other
// in the order of their senders and lie in `extent`.
Task<PositionSet> ReceivePositions(Machine& machine, Extent extent, std::string_view name);

}  // namespace mpcmatch
