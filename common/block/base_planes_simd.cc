#include <algorithm>
#include <array>

#include "common/block/base_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/block/base_planes_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Bytes = hn::CappedTag<uint8_t, 64>;

HWY_INLINE uint64_t BitsOf(hn::Mask<Bytes> mask) {
  uint64_t bits = 0;
  hn::StoreMaskBits(Bytes(), mask, reinterpret_cast<uint8_t*>(&bits));
  return bits;
}

HWY_INLINE hn::Mask<Bytes> MaskOf(uint64_t bits) {
  return hn::LoadMaskBits(Bytes(), reinterpret_cast<const uint8_t*>(&bits));
}

HWY_INLINE hn::Vec<Bytes> LettersFor(hn::Mask<Bytes> low, hn::Mask<Bytes> high, Bases bases) {
  const Bytes d;
  return hn::IfThenElse(high, hn::IfThenElse(low, hn::Set(d, bases[3]), hn::Set(d, bases[2])),
                        hn::IfThenElse(low, hn::Set(d, bases[1]), hn::Set(d, bases[0])));
}

HWY_INLINE void SpellWord(uint64_t low, uint64_t high, Bases bases, char* out) {
  const Bytes d;
#pragma GCC unroll 4
  for (size_t lane = 0; lane < 64; lane += hn::Lanes(d)) {
    hn::StoreU(LettersFor(MaskOf(low >> lane), MaskOf(high >> lane), bases), d,
               reinterpret_cast<uint8_t*>(out) + lane);
  }
}

}  // namespace

void ClassifyAllBytes(const char* text, Bases bases, std::span<ByteTraits> out) {
  const Bytes d;
  for (ByteTraits& word : out) {
    ByteTraits traits{};
#pragma GCC unroll 4
    for (size_t lane = 0; lane < 64; lane += hn::Lanes(d)) {
      const auto bytes = hn::LoadU(d, reinterpret_cast<const uint8_t*>(text) + lane);
      const auto low = hn::TestBit(bytes, hn::Set(d, 2));
      const auto high = hn::TestBit(bytes, hn::Set(d, 4));
      const auto capitals = hn::AndNot(hn::Set(d, kSmallLetterBit), bytes);
      traits.low |= BitsOf(low) << lane;
      traits.high |= BitsOf(high) << lane;
      traits.small |= BitsOf(hn::TestBit(bytes, hn::Set(d, kSmallLetterBit))) << lane;
      traits.other |= BitsOf(hn::Ne(capitals, LettersFor(low, high, bases))) << lane;
    }
    word = traits;
    text += 64;
  }
}

void SpellAllCodes(const PackedText& text, size_t from, size_t size, Bases bases,
                   std::span<char> out) {
  const std::span low = text.low;
  const std::span high = text.high;
  size_t done = 0;
  for (; done < size && done + 64 <= out.size(); done += 64) {
    SpellWord(PackedText::BitsAt(low, from + done), PackedText::BitsAt(high, from + done), bases,
              &out[done]);
  }
  if (done >= size) return;
  std::array<char, 64> last;
  SpellWord(PackedText::BitsAt(low, from + done), PackedText::BitsAt(high, from + done), bases,
            last.data());
  std::copy_n(last.begin(), size - done, &out[done]);
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(ClassifyAllBytes);
HWY_EXPORT(SpellAllCodes);

void ClassifyBytes(const char* text, const Bases& bases, std::span<ByteTraits> out) {
  HWY_DYNAMIC_DISPATCH(ClassifyAllBytes)(text, bases, out);
}

void SpellCodes(const PackedText& text, size_t from, size_t size, const Bases& bases,
                std::span<char> out) {
  HWY_DYNAMIC_DISPATCH(SpellAllCodes)(text, from, size, bases, out);
}

}  // namespace mpcmatch
#endif
