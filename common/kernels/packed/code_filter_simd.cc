#include <bit>

#include "common/kernels/packed/code_filter.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/packed/code_filter_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Grams = hn::CappedTag<uint32_t, 16>;

// The 16 bits at every second byte from `byte` on.
HWY_INLINE hn::Vec<Grams> PairsFrom(std::span<const uint64_t> plane, size_t byte) {
  const auto* const bytes = reinterpret_cast<const uint8_t*>(plane.data()) + byte;
  const hn::Rebind<uint16_t, Grams> pairs;
  return hn::PromoteTo(Grams(), hn::LoadU(pairs, reinterpret_cast<const uint16_t*>(bytes)));
}

// Bit i is for the byte `byte` + 2 i.
HWY_INLINE uint64_t TestEverySecond(const PackedText& text, const CodeFilter& filter, size_t byte) {
  const Grams d;
  const auto grams =
      hn::And(hn::Or(PairsFrom(text.low, byte), hn::ShiftLeft<16>(PairsFrom(text.high, byte))),
              hn::Set(d, filter.gram_mask));
  const auto bits =
      hn::ShiftRightSame(hn::Mul(grams, hn::Set(d, CodeFilter::kHashFactor)), filter.hash_shift);
  const auto words = hn::GatherIndex(
      d, filter.words.data(), hn::BitCast(hn::RebindToSigned<Grams>(), hn::ShiftRight<5>(bits)));
  uint64_t passed = 0;
  hn::StoreMaskBits(d, hn::TestBit(hn::Shr(words, hn::And(bits, hn::Set(d, 31))), hn::Set(d, 1)),
                    reinterpret_cast<uint8_t*>(&passed));
  return passed;
}

}  // namespace

void FilterAllGrams(const PackedText& text, const CodeFilter& filter, Extent bytes,
                    std::vector<uint32_t>& out) {
  for (size_t first = bytes.begin; first < bytes.end; first += 64) {
    uint64_t passed = 0;  // The even bytes, and then the odd ones.
    for (size_t pair = 0; pair < 32; pair += hn::Lanes(Grams())) {
      passed |= TestEverySecond(text, filter, first + 2 * pair) << pair |
                TestEverySecond(text, filter, first + 2 * pair + 1) << (32 + pair);
    }
    for (; passed != 0; passed &= passed - 1) {
      const size_t bit = std::countr_zero(passed);
      const size_t byte = first + 2 * (bit % 32) + bit / 32;
      if (byte < bytes.end) out.push_back(byte);
    }
  }
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(FilterAllGrams);

void FilterGrams(const PackedText& text, const CodeFilter& filter, Extent bytes,
                 std::vector<uint32_t>& out) {
  HWY_DYNAMIC_DISPATCH(FilterAllGrams)(text, filter, bytes, out);
}

}  // namespace mpcmatch
#endif
