// Sets of positions that are cheap whether they are dense or sparse.
#pragma once

#include <bit>
#include <cstdint>
#include <iterator>
#include <span>
#include <vector>

#include "common/kernels/extent.h"

namespace mpcmatch {

inline constexpr uint64_t kWordPositions = 64;

// Bit b stands for position 64 * index + b.
struct PositionWord {
  uint64_t index = 0;
  uint64_t bits = 0;
};

// The words of a bitmap that are not zero, by rising index.
using PositionSet = std::vector<PositionWord>;

// REQUIRES: `position` is above all in `set`.
inline void AddPosition(PositionSet& set, uint64_t position) {
  const uint64_t index = position / kWordPositions;
  if (set.empty() || set.back().index != index) set.push_back({index, 0});
  set.back().bits |= uint64_t{1} << (position % kWordPositions);
}

// REQUIRES: the positions of `more` are above all in `set`.
void AddPositions(PositionSet& set, const PositionSet& more);

PositionSet AllPositions(Extent extent);
PositionSet PositionsIn(const PositionSet& set, Extent extent);
PositionSet CommonPositions(const PositionSet& one, const PositionSet& other);
uint64_t CountPositions(const PositionSet& set);

// From the first position of `set` to its last.
Extent ExtentOf(const PositionSet& set);

// Whether any words, such as those of a message, are a PositionSet within `extent`.
bool IsPositionSet(const PositionSet& words, Extent extent);

// Walks a set by rising position, by hand or in a range-based `for`. The set must outlive it.
class PositionWalk {
 public:
  explicit PositionWalk(const PositionSet& set)
      : rest_(set), bits_(set.empty() ? 0 : set.front().bits) {}

  bool done() const { return rest_.empty(); }
  uint64_t operator*() const {
    return rest_.front().index * kWordPositions + std::countr_zero(bits_);
  }
  PositionWalk& operator++() {
    bits_ &= bits_ - 1;
    if (bits_ != 0) return *this;
    rest_ = rest_.subspan(1);
    if (!done()) bits_ = rest_.front().bits;
    return *this;
  }

  PositionWalk begin() const { return *this; }
  static std::default_sentinel_t end() { return {}; }
  bool operator==(std::default_sentinel_t /*end*/) const { return done(); }

 private:
  std::span<const PositionWord> rest_;
  uint64_t bits_;
};

}  // namespace mpcmatch
