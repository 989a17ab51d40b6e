#include <algorithm>
#include <array>
#include <bit>

#include "common/kernels/packed/nibble_sieve.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/packed/nibble_sieve_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using PlaneBytes = hn::CappedTag<uint8_t, 64>;

// The starts that the byte at each place allows, by the tables for its two halves.
HWY_INLINE hn::Vec<PlaneBytes> AllowedBy(const uint8_t* bytes, const NibbleSieve::Table* tables) {
  const PlaneBytes d;
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(d, tables[0][*bytes % 16] & tables[1][*bytes / 16]);
#else
  const auto both = hn::LoadU(d, bytes);
  return hn::And(
      hn::TableLookupBytes(hn::LoadDup128(d, tables[0].data()), hn::And(both, hn::Set(d, 15))),
      hn::TableLookupBytes(hn::LoadDup128(d, tables[1].data()), hn::ShiftRight<4>(both)));
#endif
}

}  // namespace

bool SieveNibbles(const NibbleSieve& shared, const PackedText& text, Extent starts, size_t most,
                  std::vector<uint32_t>& out) {
  constexpr size_t kPrefetchedBytes = 2048;
  const PlaneBytes d;
  const NibbleSieve sieve = shared;  // The compiler may keep the tables of a copy in registers.
  const auto* const low = reinterpret_cast<const uint8_t*>(text.low.data());
  const auto* const high = reinterpret_cast<const uint8_t*>(text.high.data());
  const size_t last_byte = text.low.size_bytes() - 1;
  for (size_t byte = starts.begin / 8; 8 * byte < starts.end; byte += hn::Lanes(d)) {
    __builtin_prefetch(low + std::min(byte + kPrefetchedBytes, last_byte));
    __builtin_prefetch(high + std::min(byte + kPrefetchedBytes, last_byte));
    const auto allowed = hn::And(
        hn::And(AllowedBy(low + byte, &sieve.low[0]), AllowedBy(low + byte + 1, &sieve.low[2])),
        hn::And(AllowedBy(high + byte, &sieve.high[0]),
                AllowedBy(high + byte + 1, &sieve.high[2])));
    const auto any = hn::Ne(allowed, hn::Zero(d));
    if (HWY_LIKELY(hn::AllFalse(d, any))) continue;

    std::array<uint8_t, 64> by_lane;
    hn::StoreU(allowed, d, by_lane.data());
    uint64_t lanes = 0;
    hn::StoreMaskBits(d, any, reinterpret_cast<uint8_t*>(&lanes));
    for (; lanes != 0; lanes &= lanes - 1) {
      const size_t lane = std::countr_zero(lanes);
      for (uint32_t bits = by_lane[lane]; bits != 0; bits &= bits - 1) {
        const size_t start = 8 * (byte + lane) + std::countr_zero(bits);
        if (start >= starts.begin && start < starts.end && shared.Passes(text, start)) {
          out.push_back(start);
        }
      }
    }
    if (out.size() > most) return false;
  }
  return true;
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(SieveNibbles);

bool NibbleSieve::Find(const PackedText& text, Extent starts, size_t most,
                       std::vector<uint32_t>& out) const {
  return HWY_DYNAMIC_DISPATCH(SieveNibbles)(*this, text, starts, most, out);
}

}  // namespace mpcmatch
#endif
