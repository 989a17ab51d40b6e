#include "common/kernels/dictionary/hit_order.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>
#include <vector>

namespace mpcmatch {
namespace {

// Fewer are sorted by comparisons in the time that the counters take to allocate.
constexpr size_t kMinCountedHits = 32;

bool HitPrecedes(DictionaryHit a, DictionaryHit b) {
  return (uint64_t{a.start} << 32 | a.entry) < (uint64_t{b.start} << 32 | b.entry);
}

}  // namespace

// A counting sort into about as many ranges of starts as there are hits, and then each range.
void SortHits(std::span<DictionaryHit> hits, size_t from, size_t to) {
  const auto precedes = [](DictionaryHit a, DictionaryHit b) { return HitPrecedes(a, b); };
  if (std::ranges::is_sorted(hits, precedes)) return;
  if (hits.size() < kMinCountedHits) {
    std::ranges::sort(hits, precedes);
    return;
  }
  const int shift = std::bit_width((to - from) / (2 * hits.size()));
  const auto range_of = [&](DictionaryHit hit) { return (hit.start - from) >> shift; };
  std::vector<uint32_t> next(((to - from) >> shift) + 2);
  for (const DictionaryHit hit : hits) ++next[range_of(hit) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (const DictionaryHit hit : std::vector(hits.begin(), hits.end())) {
    hits[next[range_of(hit)]++] = hit;
  }
  for (size_t i = 1; i < hits.size(); ++i) {
    if (!precedes(hits[i], hits[i - 1])) continue;
    const size_t range = range_of(hits[i]);
    i = next[range];
    std::sort(hits.begin() + (range == 0 ? 0 : next[range - 1]), hits.begin() + i, precedes);
  }
}

}  // namespace mpcmatch
