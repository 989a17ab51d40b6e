// Offsets in a block as arithmetic progressions: {0, 3, 6, 9} is "four from 0, every 3".
//
// `star-graph` keeps a list for each piece and each length that it tries, and on periodic text a
// PositionSet for each would take a bit for every byte of the block. A list cannot replace that set
// either: offsets that are dense but uneven take some bytes each, and none can be removed.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace mpcmatch {

// Evenly spaced offsets in a block: at least one, and `step` is never zero.
struct Progression {
  uint64_t at(uint64_t i) const { return first + i * step; }
  uint64_t last() const { return at(count - 1); }
  uint32_t CountBelow(uint64_t limit) const {
    return limit <= first ? 0 : std::min<uint64_t>(count, (limit - first - 1) / step + 1);
  }
  // Removes the first `n` and gives them. What stays may be empty. REQUIRES: 0 < n <= count.
  Progression Take(uint32_t n) {
    const Progression taken{first, step, n};
    first += n * step;
    count -= n;
    return taken;
  }

  uint32_t first = 0;
  uint32_t step = 1;
  uint32_t count = 1;
};

// Rising offsets, which take next to no memory where the text is periodic.
class OffsetList {
 public:
  // REQUIRES: all come after those in the list.
  void Add(const Progression& more) {
    if (!parts_.empty()) {
      Progression& back = parts_.back();
      const uint32_t gap = more.first - back.last();
      if ((back.count == 1 || back.step == gap) && (more.count == 1 || more.step == gap)) {
        back.step = gap;
        back.count += more.count;
        return;
      }
    }
    parts_.push_back(more);
  }

  std::span<const Progression> parts() const { return parts_; }
  uint64_t memory() const { return sizeof *this + parts_.capacity() * sizeof(Progression); }

  std::optional<uint32_t> FirstFrom(uint64_t offset) const {
    const auto part = std::ranges::lower_bound(parts_, offset, {}, &Progression::last);
    if (part == parts_.end()) return std::nullopt;
    return part->at(part->CountBelow(offset));
  }

  // REQUIRES: there is one.
  uint32_t LastUpTo(uint64_t offset) const {
    const auto part = std::prev(std::ranges::upper_bound(parts_, offset, {}, &Progression::first));
    return part->at(part->CountBelow(offset + 1) - 1);
  }

 private:
  std::vector<Progression> parts_;
};

}  // namespace mpcmatch
