// Ranges of positions in a text or a pattern, and the machines that hold them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>

#include "common/algorithms/query.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Half-open. REQUIRES: begin <= end.
struct Interval {
  static Interval At(uint64_t begin, uint64_t size) { return {begin, begin + size}; }

  uint64_t size() const { return end - begin; }
  bool empty() const { return begin == end; }

  // What lies in both; if nothing does, an empty interval at the later beginning.
  Interval operator&(Interval other) const {
    const uint64_t from = std::max(begin, other.begin);
    return {from, std::max(from, std::min(end, other.end))};
  }
  Interval operator+(uint64_t distance) const { return {begin + distance, end + distance}; }
  Interval operator-(uint64_t distance) const { return {begin - distance, end - distance}; }

  uint64_t begin = 0;
  uint64_t end = 0;
};

inline Interval IntervalOf(const Piece& piece) { return {piece.begin, piece.end()}; }
inline Interval IntervalOf(const Machine& machine) { return {machine.begin(), machine.end()}; }

// The positions at which `piece` has room to start.
inline Interval StartsOf(const Piece& piece, const Layout& layout) {
  return {0, layout.text_size - piece.size + 1};
}

// What the machine holds of an interval of the text, and of one of the pattern.
inline std::string_view TextIn(const Machine& machine, Interval interval) {
  const Interval held = interval & IntervalOf(machine);
  return held.empty() ? "" : machine.block().text.substr(held.begin - machine.begin(), held.size());
}
inline std::span<const Element> ElementsIn(const Machine& machine, const Query& query,
                                           Interval interval) {
  const Interval held = interval & IntervalOf(machine);
  if (held.empty()) return {};
  return query.PatternBlock(machine).subspan(held.begin - machine.begin(), held.size());
}

// Calls `visit(machine, part)` for the part of `interval` that each machine holds, in order.
template <typename Visit>
void ForEachHolder(const Layout& layout, Interval interval, Visit visit) {
  interval = interval & Interval{0, layout.text_size};
  while (!interval.empty()) {
    const MachineId holder = layout.Owner(interval.begin);
    const Interval part = interval & Interval{0, layout.End(holder)};
    visit(holder, part);
    interval.begin = part.end;
  }
}

}  // namespace mpcmatch
