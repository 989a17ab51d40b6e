#pragma once

#include <algorithm>
#include <cstdint>

namespace mpcmatch {

// The positions [begin, end).
struct Extent {
  bool empty() const { return begin >= end; }
  uint64_t size() const { return empty() ? 0 : end - begin; }

  uint64_t begin = 0;
  uint64_t end = 0;
};

inline Extent ExtentAt(uint64_t begin, uint64_t size) { return {begin, begin + size}; }

// What lies in both. If nothing does it ends where it begins, so that it may still be moved.
inline Extent operator&(Extent one, Extent other) {
  const uint64_t begin = std::max(one.begin, other.begin);
  return {begin, std::max(begin, std::min(one.end, other.end))};
}
inline Extent operator+(Extent extent, uint64_t distance) {
  return {extent.begin + distance, extent.end + distance};
}
inline Extent operator-(Extent extent, uint64_t distance) {
  return {extent.begin - distance, extent.end - distance};
}

}  // namespace mpcmatch
