#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "common/kernels/dictionary/key_filter.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/dictionary/key_filter_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// A lane stands for a sample.
using Words = hn::CappedTag<uint32_t, 16>;
using WordVector = hn::Vec<Words>;

// So many samples fill a word of results.
constexpr size_t kBatch = 64;
// Far enough ahead to cover the latency of memory.
constexpr size_t kFetchDistance = 2048;

// The words at `at`, `at + kStep` and so on.
template <size_t kStep>
HWY_INLINE WordVector LoadWords(const uint8_t* at) {
#if HWY_TARGET == HWY_SCALAR
  uint32_t word;
  std::memcpy(&word, at, sizeof word);
  return hn::Set(Words(), word);
#else
  const hn::Repartition<uint8_t, Words> bytes;
  const WordVector low = hn::BitCast(Words(), hn::LoadU(bytes, at));
  if constexpr (kStep == 4) return low;
  return hn::ConcatEven(Words(), hn::BitCast(Words(), hn::LoadU(bytes, at + hn::Lanes(bytes))),
                        low);
#endif
}

// Tests the grams of `samples` samples that are kStep apart, and sets a bit in `passed` for each
// that passes. It may set some more, up to the end of the last vector.
template <size_t kStep, size_t kWords>
void TestGrams(const KeyFilter& filter, const uint8_t* text, size_t samples, uint64_t* passed) {
  const Words d;
  const hn::RebindToSigned<Words> indices;
  const size_t lanes = hn::Lanes(d);
  const auto masks = filter.gram_hash.masks;
  const uint32_t* words = filter.grams.words();
  const WordVector shift = hn::Set(d, filter.grams.shift());
  for (size_t batch = 0; batch < samples; batch += kBatch) {
    uint64_t batch_bits = 0;
    const size_t count = std::min(kBatch, samples - batch);
    for (size_t i = 0; i < count; i += lanes) {
      const uint8_t* at = text + (batch + i) * kStep;
      // A prefetch cannot fault, so it may pass the end of the text, though a pointer may not.
      for (size_t line = 0; line < lanes * kStep; line += 64) {
        const uintptr_t ahead = reinterpret_cast<uintptr_t>(at) + kFetchDistance + line;
        __builtin_prefetch(reinterpret_cast<const void*>(ahead));  // NOLINT(*-no-int-to-ptr)
      }
      WordVector hash = hn::Zero(d);
#pragma GCC unroll 4
      for (size_t w = 0; w < kWords; ++w) {
        WordVector word = hn::And(LoadWords<kStep>(at + 4 * w), hn::Set(d, masks[w]));
        if (w > 0) word = hn::Xor(word, hn::Xor(hash, hn::ShiftRight<GramHash::kHalf>(hash)));
        hash = hn::Mul(word, hn::Set(d, GramHash::kFactor));
      }
      const WordVector word = hn::GatherIndex(d, words, hn::BitCast(indices, hn::Shr(hash, shift)));
      const WordVector bits = hn::Mul(hash, hn::Set(d, WordBloom::kBitsFactor));
      const WordVector both =
          hn::And(hn::Shr(word, hn::ShiftRight<27>(bits)),
                  hn::Shr(word, hn::And(hn::ShiftRight<22>(bits), hn::Set(d, 31))));
      uint64_t vector_bits = 0;
      hn::StoreMaskBits(d, hn::TestBit(both, hn::Set(d, 1)),
                        reinterpret_cast<uint8_t*>(&vector_bits));
      batch_bits |= vector_bits << i;
    }
    *passed++ = batch_bits;
  }
}

// By whether the step is 8, and by the words of a gram.
constexpr std::array<std::array<decltype(&TestGrams<4, 1>), 4>, 2> kGramTests = {
    {{TestGrams<4, 1>, TestGrams<4, 2>, TestGrams<4, 3>, TestGrams<4, 4>},
     {TestGrams<8, 1>, TestGrams<8, 2>, TestGrams<8, 3>, TestGrams<8, 4>}}};

// Writes `first + step * i` for each set bit i. Returns the end of what it wrote, and may write a
// few more: a fixed number at a time spares most of the branches that would be mispredicted.
HWY_INLINE uint16_t* ListBits(std::span<const uint64_t> words, size_t first, size_t step,
                              uint16_t* out) {
  for (uint64_t bits : words) {
    uint16_t* const end = out + hwy::PopCount(bits);
    do {
#pragma GCC unroll 4
      for (int i = 0; i < 4; ++i, bits &= bits - 1) {
        *out++ = first + step * std::countr_zero(bits);
      }
    } while (bits != 0);
    out = end;
    first += step * kBatch;
  }
  return out;
}

// Tests the keys at the kStride positions from each of `firsts`, without a branch on the result.
template <size_t kStride, size_t kWords>
KeyCandidate* TestKeys(const KeyFilter& filter, const uint8_t* text,
                       std::span<const uint16_t> firsts, KeyCandidate* out) {
  const KeyHash key_hash = filter.key_hash;
  const uint32_t* words = filter.keys.words();
  const int shift = filter.keys.shift();
  for (const uint32_t first : firsts) {
#pragma GCC unroll 8
    for (uint32_t i = 0; i < kStride; ++i) {
      const uint32_t hash = key_hash.Of(text + first + i, kWords);
      const uint32_t word = words[hash >> shift];
      const uint32_t bits = hash * WordBloom::kBitsFactor;
      *out = {first + i, hash};
      out += word >> (bits >> 27) & word >> (bits >> 22 & 31) & 1;
    }
  }
  return out;
}

// By the logarithm of the stride, and by the words of a key.
constexpr std::array<std::array<decltype(&TestKeys<1, 1>), 3>, 4> kKeyTests = {
    {{TestKeys<1, 1>, TestKeys<1, 2>, TestKeys<1, 3>},
     {TestKeys<2, 1>, TestKeys<2, 2>, TestKeys<2, 3>},
     {TestKeys<4, 1>, TestKeys<4, 2>, TestKeys<4, 3>},
     {TestKeys<8, 1>, TestKeys<8, 2>, TestKeys<8, 3>}}};

}  // namespace

// The sample at position p answers for the keys that start at p - stride + 1 to p. The lanes of a
// vector are at least 4 bytes apart, so a smaller stride takes several passes.
KeyCandidate* FilterKeys(const KeyFilter& filter, const uint8_t* text, size_t count,
                         KeyCandidate* out) {
  const size_t stride = filter.shape.stride;
  const size_t step = std::max<size_t>(stride, 4);
  const auto test_grams = kGramTests[step / 8][filter.gram_hash.words - 1];
  const auto test_keys = kKeyTests[std::countr_zero(stride)][filter.key_hash.words - 1];
  std::array<uint64_t, kMaxFilterPositions / 4 / kBatch> passed;
  std::array<uint16_t, kMaxFilterPositions / 4 + 4> firsts;
  for (size_t first = 0; first < std::min(step, count); first += stride) {
    const size_t samples = (count - first + step - 1) >> std::countr_zero(step);
    const std::span words(passed.data(), (samples + kBatch - 1) / kBatch);
    test_grams(filter, text + first + stride - 1, samples, words.data());
    words.back() &= ~uint64_t{0} >> (-samples % kBatch);
    KeyCandidate* const begin = out;
    out =
        test_keys(filter, text, {firsts.data(), ListBits(words, first, step, firsts.data())}, out);
    while (out > begin && out[-1].position >= count) --out;
  }
  return out;
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(FilterKeys);

std::span<KeyCandidate> FindKeyCandidates(const KeyFilter& filter, const uint8_t* text,
                                          size_t count, CandidateRoom& room) {
  return {room.data(), HWY_DYNAMIC_DISPATCH(FilterKeys)(filter, text, count, room.data())};
}

}  // namespace mpcmatch
#endif
