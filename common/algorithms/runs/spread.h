// Sequences of which each machine holds a part, and the exchanges that the `+` algorithms share.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/kernels/position_set.h"
#include "common/mpc/all_gather.h"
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
    for (extent = extent & held; !extent.empty(); extent.begin += kPart) {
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

struct ExtentOwner {
  Extent held;
  uint64_t machine = 0;
};

// Two rounds. The machines, in order, that hold a part of `wanted`. `held` is as in a Spread.
Task<std::vector<ExtentOwner>> FindOwners(Machine& machine, Extent held, Extent wanted);

// One round. Joins the sets whose Words were sent to this machine, which must follow each other
// in the order of their senders and lie in `extent`.
Task<PositionSet> ReceivePositions(Machine& machine, Extent extent, std::string_view name);

}  // namespace mpcmatch
