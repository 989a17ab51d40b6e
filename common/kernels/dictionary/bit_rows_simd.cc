#include <algorithm>
#include <array>
#include <bit>
#include <utility>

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

// Enough to make up for the call that appends them.
constexpr size_t kGatheredHits = 256;

// The AND of the rows of one start.
struct RowResult {
  alignas(RowLine) std::array<uint64_t, kMaxBitRowsEntries / 64> words;
  uint64_t filled;  // Which words are not zero.
};

HWY_INLINE void KeepWords(hn::Vec<RowWords> words, size_t at, RowResult& result) {
  const RowWords d;
  hn::Store(words, d, &result.words[at]);
  uint64_t bits = 0;
  hn::StoreMaskBits(d, hn::Ne(words, hn::Zero(d)), reinterpret_cast<uint8_t*>(&bits));
  result.filled |= bits << at;
}

// Works out the first `words` words for kRowStartsTogether neighbouring starts.
HWY_INLINE void AndRows(const RowPlanes& rows, const uint32_t* picks, size_t words,
                        std::array<RowResult, kRowStartsTogether>& results) {
  static_assert(kRowStartsTogether == 4);
  const RowWords d;
  for (size_t at = 0; at < words; at += hn::Lanes(d)) {
    auto v0 = hn::Set(d, ~uint64_t{0});
    auto v1 = v0;
    auto v2 = v0;
    auto v3 = v0;
    const uint64_t* column = reinterpret_cast<const uint64_t*>(rows.lines.data()) + at;
    for (size_t i = 0; i < rows.planes; ++i) {
      const uint64_t* plane = column + i * rows.plane_words;
      const uint32_t* pick = picks + i * rows.bytes_per_plane;
      v0 = hn::And(v0, hn::Load(d, plane + pick[0]));
      v1 = hn::And(v1, hn::Load(d, plane + pick[1]));
      v2 = hn::And(v2, hn::Load(d, plane + pick[2]));
      v3 = hn::And(v3, hn::Load(d, plane + pick[3]));
    }
    KeepWords(v0, at, results[0]);
    KeepWords(v1, at, results[1]);
    KeepWords(v2, at, results[2]);
    KeepWords(v3, at, results[3]);
  }
}

// Writes the hits that `result` stands for, which it uses up, and returns their end. One loop over
// words and bits alike has one branch to mispredict.
HWY_INLINE DictionaryHit* TakeHits(RowResult& result, uint32_t start, const uint32_t* numbers,
                                   DictionaryHit* out) {
  for (uint64_t filled = std::exchange(result.filled, 0); filled != 0;) {
    const size_t word = std::countr_zero(filled);
    const uint64_t bits = result.words[word];
    const uint64_t rest = bits & (bits - 1);
    *out++ = {start, numbers[64 * word + std::countr_zero(bits)]};
    result.words[word] = rest;
    filled &= filled - static_cast<uint64_t>(rest == 0);
  }
  return out;
}

}  // namespace

void ListHitsOfRows(const RowPlanes& rows, const uint32_t* picks, std::span<const uint32_t> numbers,
                    uint32_t from, size_t count, std::vector<DictionaryHit>& out) {
  std::array<RowResult, kRowStartsTogether> results;
  for (RowResult& result : results) result.filled = 0;
  // Hits gather here, where writing one needs no test for room.
  std::array<DictionaryHit, kMaxBitRowsEntries + kGatheredHits> hits;
  DictionaryHit* end = hits.data();
  for (size_t first = 0; first < count; first += kRowStartsTogether) {
    AndRows(rows, picks + first, hwy::DivCeil(numbers.size(), 64), results);
    for (size_t i = 0; i < std::min(kRowStartsTogether, count - first); ++i) {
      if (results[i].filled == 0) continue;
      end = TakeHits(results[i], from + first + i, numbers.data(), end);
      if (end <= &hits[kGatheredHits]) continue;
      out.insert(out.end(), hits.data(), end);
      end = hits.data();
    }
  }
  out.insert(out.end(), hits.data(), end);
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(ListHitsOfRows);

void ListRowHits(const RowPlanes& rows, const uint32_t* picks, std::span<const uint32_t> numbers,
                 uint32_t from, size_t count, std::vector<DictionaryHit>& out) {
  HWY_DYNAMIC_DISPATCH(ListHitsOfRows)(rows, picks, numbers, from, count, out);
}

}  // namespace mpcmatch
#endif
