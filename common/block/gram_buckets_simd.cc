#include <array>
#include <cstring>
#include <utility>

#include "common/block/gram_buckets.h"
#include "common/block/skip_index.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/block/gram_buckets_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void MarkAllGrams(std::string_view text, std::span<uint8_t> filter) {
  constexpr size_t kGram = SkipIndex::kGramSize;
  // Hashed together, so that the stores which follow wait for no multiplication.
  constexpr size_t kBatch = 256;
  const hn::CappedTag<uint32_t, 16> d;
  const auto kept = hn::Set(d, SkipIndex::kKeptBits * 0x01010101U);
  const auto factor = hn::Set(d, SkipIndex::kHashFactor);
  const auto buckets = hn::Set(d, filter.size());
  uint8_t* const marks = filter.data();
  alignas(64) std::array<uint32_t, kBatch> found;
  for (; text.size() >= kBatch + kGram - 1; text.remove_prefix(kBatch)) {
    // A vector holds every fourth gram, so four that are a byte apart hold them all.
    for (size_t done = 0; done < kBatch; done += kGram * hn::Lanes(d)) {
#pragma GCC unroll 4
      for (size_t byte = 0; byte < kGram; ++byte) {
        const auto grams = hn::LoadU(d, reinterpret_cast<const uint32_t*>(&text[done + byte]));
        const auto hashes = hn::ShiftRight<16>(hn::Mul(hn::And(grams, kept), factor));
        hn::Store(hn::ShiftRight<16>(hn::Mul(hashes, buckets)), d,
                  &found[done + byte * hn::Lanes(d)]);
      }
    }
#pragma GCC unroll 8
    for (const uint32_t bucket : found) marks[bucket] = 0xFF;
  }
  for (; text.size() >= kGram; text.remove_prefix(1)) {
    uint32_t gram = 0;
    std::memcpy(&gram, text.data(), kGram);
    marks[SkipIndex::HashOf(gram) * filter.size() >> 16] = 0xFF;
  }
}

void MoveAllMarks(std::span<uint8_t> filter, uint8_t bit, std::span<uint8_t> table) {
  const hn::ScalableTag<uint8_t> d;
  size_t at = 0;
  for (; at + hn::Lanes(d) <= filter.size(); at += hn::Lanes(d)) {
    const auto marked = hn::And(hn::LoadU(d, &filter[at]), hn::Set(d, bit));
    hn::StoreU(hn::Or(marked, hn::LoadU(d, &table[at])), d, &table[at]);
    hn::StoreU(hn::Zero(d), d, &filter[at]);
  }
  for (; at < filter.size(); ++at) table[at] |= std::exchange(filter[at], 0) & bit;
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(MarkAllGrams);
HWY_EXPORT(MoveAllMarks);

void MarkGrams(std::string_view text, std::span<uint8_t> filter) {
  HWY_DYNAMIC_DISPATCH(MarkAllGrams)(text, filter);
}

void MoveMarks(std::span<uint8_t> filter, uint8_t bit, std::span<uint8_t> table) {
  HWY_DYNAMIC_DISPATCH(MoveAllMarks)(filter, bit, table);
}

}  // namespace mpcmatch
#endif
