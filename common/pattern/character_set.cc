#include "common/pattern/character_set.h"

#include <algorithm>
#include <utility>

#include "common/base/utf8.h"

namespace mpcmatch {

CharacterSet CharacterSet::OfCodePoints(std::vector<CodeRange> ranges) {
  std::ranges::sort(ranges);
  CharacterSet set;
  for (auto [first, last] : ranges) {
    if (first < kFirstNonAscii) {
      set.bytes |= ByteRange(first, std::min<char32_t>(last, kFirstNonAscii - 1));
      first = kFirstNonAscii;
    }
    if (first > last) continue;
    if (!set.code_points.empty() && first <= set.code_points.back().last + 1) {
      set.code_points.back().last = std::max(set.code_points.back().last, last);
    } else {
      set.code_points.push_back({first, last});
    }
  }
  return set;
}

bool CharacterSet::HasCodePoint(char32_t code_point) const {
  const auto range = std::ranges::lower_bound(code_points, code_point, {}, &CodeRange::last);
  return range != code_points.end() && range->first <= code_point;
}

CharacterSet CharacterSet::Inverse() const {
  CharacterSet inverse{~bytes};
  char32_t next = kFirstNonAscii;
  for (const auto [first, last] : code_points) {
    if (next < first) inverse.code_points.push_back({next, first - 1});
    next = last + 1;
  }
  if (next <= kLastCodePoint) inverse.code_points.push_back({next, kLastCodePoint});
  return inverse;
}

CharacterSet& CharacterSet::operator|=(const CharacterSet& other) {
  bytes |= other.bytes;
  if (other.code_points.empty()) return *this;
  code_points.insert(code_points.end(), other.code_points.begin(), other.code_points.end());
  code_points = OfCodePoints(std::move(code_points)).code_points;
  return *this;
}

ByteSet ByteRange(uint8_t first, uint8_t last) {
  return ByteSet().set() >> (255 - (last - first)) << first;
}

}  // namespace mpcmatch
