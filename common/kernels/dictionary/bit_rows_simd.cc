#include <array>
#include <bit>

#include "common/kernels/dictionary/bit_rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/dictionary/bit_rows_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using RowWords = hn::CappedTag<uint64_t, RowLine::kWords>;

// Stores `words` at result[at], and returns bits from `at` on that tell which are not zero.
HWY_INLINE uint64_t KeepWords(hn::Vec<RowWords> words, size_t at, uint64_t* result) {
  const RowWords d;
  hn::Store(words, d, result + at);
  uint64_t bits = 0;
  hn::StoreMaskBits(d, hn::Ne(words, hn::Zero(d)), reinterpret_cast<uint8_t*>(&bits));
  return bits << at;
}

// Writes the AND of the rows for one start to `result`, and returns which words are not zero. The
// kVectors vectors of a step share the cost of finding their row.
template <size_t kVectors>
HWY_INLINE uint64_t AndRows(const RowPlanes& rows, const uint32_t* picks, uint64_t* result) {
  const RowWords d;
  const size_t lanes = hn::Lanes(d);
  uint64_t filled = 0;
  for (size_t at = 0; at < rows.row_words; at += kVectors * lanes) {
    auto v0 = hn::Set(d, ~uint64_t{0});
    auto v1 = v0;
    auto v2 = v0;
    auto v3 = v0;
    const uint64_t* plane = reinterpret_cast<const uint64_t*>(rows.lines.data()) + at;
    for (size_t i = 0; i < rows.planes; ++i) {
      const uint64_t* row = plane + i * rows.plane_words + picks[i * rows.bytes_per_plane];
      v0 = hn::And(v0, hn::Load(d, row));
      if constexpr (kVectors > 1) v1 = hn::And(v1, hn::Load(d, row + lanes));
      if constexpr (kVectors > 2) {
        v2 = hn::And(v2, hn::Load(d, row + 2 * lanes));
        v3 = hn::And(v3, hn::Load(d, row + 3 * lanes));
      }
    }
    filled |= KeepWords(v0, at, result);
    if constexpr (kVectors > 1) filled |= KeepWords(v1, at + lanes, result);
    if constexpr (kVectors > 2) {
      filled |= KeepWords(v2, at + 2 * lanes, result) | KeepWords(v3, at + 3 * lanes, result);
    }
  }
  return filled;
}

template <size_t kVectors>
void ListRowHitsBy(const RowPlanes& rows, const uint32_t* picks, const uint32_t* numbers,
                   uint32_t from, size_t count, std::vector<DictionaryHit>& out) {
  alignas(RowLine) std::array<uint64_t, kMaxBitRowsEntries / 64> result;
  for (uint32_t i = 0; i < count; ++i) {
    // One loop over words and bits alike has one branch to mispredict for a start.
    for (uint64_t filled = AndRows<kVectors>(rows, picks + i, result.data()); filled != 0;) {
      const size_t word = std::countr_zero(filled);
      const uint64_t bits = result[word];
      out.push_back({from + i, numbers[64 * word + std::countr_zero(bits)]});
      result[word] = bits & (bits - 1);
      filled &= filled - static_cast<uint64_t>(result[word] == 0);
    }
  }
}

}  // namespace

void ListHitsOfRows(const RowPlanes& rows, const uint32_t* picks, const uint32_t* numbers,
                    uint32_t from, size_t count, std::vector<DictionaryHit>& out) {
  const size_t lanes = hn::Lanes(RowWords());
  if (rows.row_words == lanes) return ListRowHitsBy<1>(rows, picks, numbers, from, count, out);
  if (rows.row_words == 2 * lanes) return ListRowHitsBy<2>(rows, picks, numbers, from, count, out);
  ListRowHitsBy<4>(rows, picks, numbers, from, count, out);
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(ListHitsOfRows);

void ListRowHits(const RowPlanes& rows, const uint32_t* picks, const uint32_t* numbers,
                 uint32_t from, size_t count, std::vector<DictionaryHit>& out) {
  HWY_DYNAMIC_DISPATCH(ListHitsOfRows)(rows, picks, numbers, from, count, out);
}

}  // namespace mpcmatch
#endif
