#include "common/kernels/position_set.h"

namespace mpcmatch {
namespace {

// The bits of a word that lie in `extent`. REQUIRES: there is one.
uint64_t WordMask(uint64_t index, Extent extent) {
  const uint64_t base = index * kWordPositions;
  const Extent part = extent & ExtentAt(base, kWordPositions);
  return ~uint64_t{0} >> (kWordPositions - part.size()) << (part.begin - base);
}

}  // namespace

void AddPositions(PositionSet& set, const PositionSet& more) {
  const bool shared = !set.empty() && !more.empty() && set.back().index == more.front().index;
  if (shared) set.back().bits |= more.front().bits;
  set.insert(set.end(), more.begin() + (shared ? 1 : 0), more.end());
}

PositionSet AllPositions(Extent extent) {
  PositionSet set;
  if (extent.empty()) return set;
  for (uint64_t i = extent.begin / kWordPositions; i * kWordPositions < extent.end; ++i) {
    set.push_back({i, WordMask(i, extent)});
  }
  return set;
}

PositionSet PositionsIn(const PositionSet& set, Extent extent) {
  PositionSet part;
  if (extent.empty()) return part;
  auto word =
      std::ranges::lower_bound(set, extent.begin / kWordPositions, {}, &PositionWord::index);
  for (; word != set.end() && word->index * kWordPositions < extent.end; ++word) {
    const uint64_t bits = word->bits & WordMask(word->index, extent);
    if (bits != 0) part.push_back({word->index, bits});
  }
  return part;
}

PositionSet CommonPositions(const PositionSet& one, const PositionSet& other) {
  PositionSet common;
  auto twin = other.begin();
  for (const PositionWord& word : one) {
    while (twin != other.end() && twin->index < word.index) ++twin;
    if (twin == other.end()) break;
    const uint64_t bits = twin->index == word.index ? word.bits & twin->bits : 0;
    if (bits != 0) common.push_back({word.index, bits});
  }
  return common;
}

uint64_t CountPositions(const PositionSet& set) {
  uint64_t count = 0;
  for (const PositionWord& word : set) count += std::popcount(word.bits);
  return count;
}

Extent ExtentOf(const PositionSet& set) {
  if (set.empty()) return {};
  return {*PositionWalk(set), set.back().index * kWordPositions + std::bit_width(set.back().bits)};
}

bool IsPositionSet(const PositionSet& words, Extent extent) {
  uint64_t least = 0;
  for (const PositionWord& word : words) {
    if (word.bits == 0 || word.index < least || word.index > extent.end / kWordPositions) {
      return false;
    }
    least = word.index + 1;
  }
  const Extent used = ExtentOf(words);
  return words.empty() || (used.begin >= extent.begin && used.end <= extent.end);
}

}  // namespace mpcmatch
