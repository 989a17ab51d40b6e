#pragma once

#include "common/algorithms/convolution/transform_grid.h"
#include "common/algorithms/core/extents.h"

namespace mpcmatch {

// For a vector that is `positions` of a string which lies on the machines as `layout` says, and
// zeros after those. Calls `visit(holder, place)` in order for the places of the member's share
// whose positions one machine holds.
template <typename Visit>
void ForEachHolder(const TransformGrid& grid, MachineId member, const Layout& layout,
                   Extent positions, Visit visit) {
  grid.ForEachBand(member, [&](Extent band) {
    ForEachOwner(layout, (band + positions.begin) & positions, [&](MachineId holder, Extent part) {
      const Extent place = grid.InShare(member, part - positions.begin);
      if (!place.empty()) visit(holder, place);
    });
  });
}

}  // namespace mpcmatch
