// Ranges of positions in a text or a pattern, and the machines that hold them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "common/algorithms/core/subquery.h"
#include "common/kernels/extent.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

inline Extent ExtentOf(const Piece& piece) { return {piece.begin, piece.end()}; }
inline Extent ExtentOf(const Machine& machine) { return {machine.begin(), machine.end()}; }

// The positions at which `piece` has room to start.
inline Extent StartsOf(const Piece& piece, const Layout& layout) {
  return {0, layout.text_size - piece.size + 1};
}

// What the machine holds of an extent of the text, and of one of the pattern.
inline void AppendTextIn(const Machine& machine, Extent extent, std::string& out) {
  const Extent held = extent & ExtentOf(machine);
  if (!held.empty()) machine.block().text.AppendTo(out, held.begin - machine.begin(), held.size());
}
// The result may lie in `buffer`.
inline std::string_view TextIn(const Machine& machine, Extent extent, std::string& buffer) {
  const Extent held = extent & ExtentOf(machine);
  if (held.empty()) return "";
  return machine.block().text.Read(held.begin - machine.begin(), held.size(), buffer);
}
inline std::span<const Element> ElementsIn(const Machine& machine, const Subquery& query,
                                           Extent extent) {
  const Extent held = extent & ExtentOf(machine);
  if (held.empty()) return {};
  return query.PatternBlock(machine).subspan(held.begin - machine.begin(), held.size());
}

// Calls `visit(machine, part)` for the part of `extent` that each machine holds, in order.
template <typename Visit>
void ForEachOwner(const Layout& layout, Extent extent, Visit visit) {
  extent = extent & Extent{0, layout.text_size};
  while (!extent.empty()) {
    const MachineId owner = layout.Owner(extent.begin);
    const Extent part = extent & Extent{0, layout.End(owner)};
    visit(owner, part);
    extent.begin = part.end;
  }
}

}  // namespace mpcmatch
