#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <utility>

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
constexpr size_t kMaxLanes = 16;
using Words = hn::CappedTag<uint32_t, kMaxLanes>;
using WordVector = hn::Vec<Words>;

// So many samples, or positions, fill a word of results.
constexpr size_t kBatch = 64;
// So many hashes are tested at a time: the samples of one pass over a chunk.
constexpr size_t kMaxTests = kMaxFilterPositions / 4;
// Listing a run and testing its key costs as much as so many samples, with the keys that they pass.
constexpr double kSamplesPerRun = 1.5;

// A prefetch cannot fault, so it may pass the end of the text, though a pointer may not.
HWY_INLINE void FetchTextAhead(const uint8_t* at) {
  constexpr size_t kDistance = 4096;  // The next chunk.
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(at) + kDistance));
}

// A bit for each of 64 bytes: whether it is in `set`.
HWY_INLINE uint64_t MembersAmong(const NibbleSet& set, const uint8_t* at) {
  uint64_t members = 0;
#if HWY_TARGET == HWY_SCALAR  // One lane cannot hold a table.
  for (size_t i = 0; i < kBatch; ++i) {
    members |= static_cast<uint64_t>((set.low[at[i] % 16] & set.high[at[i] / 16]) != 0) << i;
  }
#else
  const hn::CappedTag<uint8_t, kBatch> d;
#pragma GCC unroll 4
  for (size_t i = 0; i < kBatch; i += hn::Lanes(d)) {
    const auto bytes = hn::LoadU(d, at + i);
    const auto low =
        hn::TableLookupBytes(hn::LoadDup128(d, set.low.data()), hn::And(bytes, hn::Set(d, 15)));
    const auto high =
        hn::TableLookupBytes(hn::LoadDup128(d, set.high.data()), hn::ShiftRight<4>(bytes));
    uint64_t bits = 0;
    hn::StoreMaskBits(d, hn::Ne(hn::And(low, high), hn::Zero(d)),
                      reinterpret_cast<uint8_t*>(&bits));
    members |= bits << i;
  }
#endif
  return members;
}

// A word for each 64 positions of a chunk, and room for the vectors that pass its end.
using PositionBits = std::array<uint64_t, kMaxFilterPositions / kBatch + 16>;

// Sets the bits of the first `count` positions that begin a run of the keys' bytes as long as a
// key, and returns their number. REQUIRES: keys are not empty.
HWY_INLINE size_t FindRuns(const KeyFilter& filter, const uint8_t* text, size_t count,
                           PositionBits& runs) {
  const size_t words = (count + kBatch - 1) / kBatch;
  const NibbleSet set = filter.key_bytes;
  for (size_t i = 0; i <= words; ++i) {
    FetchTextAhead(text + i * kBatch);
    runs[i] = MembersAmong(set, text + i * kBatch);
  }
  // Each pass doubles the length of the runs that the bits stand for.
  const hn::CappedTag<uint64_t, 8> d;
  std::fill_n(&runs[words + 1], 8, 0);
  for (size_t length = 1; length < filter.shape.size; length *= 2) {
    const int shift = std::min(length, filter.shape.size - length);
    for (size_t i = 0; i <= words; i += hn::Lanes(d)) {
      const auto here = hn::LoadU(d, &runs[i]);
      const auto later = hn::Or(hn::ShiftRightSame(here, shift),
                                hn::ShiftLeftSame(hn::LoadU(d, &runs[i + 1]), 64 - shift));
      hn::StoreU(hn::And(here, later), d, &runs[i]);
    }
  }
  runs[words - 1] &= ~uint64_t{0} >> (-count % kBatch);
  size_t found = 0;
  for (size_t i = 0; i < words; ++i) found += hwy::PopCount(runs[i]);
  return found;
}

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

// Sets a bit in `passed` for each of the first `count` hashes that is in `bloom`. The words are
// fetched one by one, since many processors take longer for a gather.
// REQUIRES: 0 < count <= kMaxTests, and `hashes` is filled up to a multiple of kMaxLanes.
HWY_INLINE void TestHashes(const WordBloom& bloom, const uint32_t* hashes, size_t count,
                           uint64_t* passed) {
  const Words d;
  const uint32_t* words = bloom.words();
  const int shift = bloom.shift();
  alignas(64) std::array<uint32_t, kMaxTests> fetched;
  volatile uint32_t* const out = fetched.data();  // Or GCC builds vectors a lane at a time.
  for (size_t i = 0; i < count; i += kMaxLanes) {
#pragma GCC unroll 16
    for (size_t j = 0; j < kMaxLanes; ++j) out[i + j] = words[hashes[i + j] >> shift];
  }
  for (size_t batch = 0; batch < count; batch += kBatch) {
    uint64_t batch_bits = 0;
    for (size_t i = 0; i < std::min(kBatch, count - batch); i += hn::Lanes(d)) {
      const WordVector word = hn::Load(d, &fetched[batch + i]);
      const WordVector bits =
          hn::Mul(hn::Load(d, hashes + batch + i), hn::Set(d, WordBloom::kBitsFactor));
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
  passed[-1] &= ~uint64_t{0} >> (-count % kBatch);
}

// Hashes the grams of `samples` samples that are kStep apart, and more up to a multiple of
// kMaxLanes. The same as GramHash::Of.
template <size_t kStep, size_t kWords>
void HashGrams(const KeyFilter& filter, const uint8_t* text, size_t samples, uint32_t* hashes) {
  const Words d;
  const auto masks = filter.gram_hash.masks;
  for (size_t i = 0; i < hwy::RoundUpTo(samples, kMaxLanes); i += hn::Lanes(d)) {
    const uint8_t* at = text + i * kStep;
    for (size_t line = 0; line < hn::Lanes(d) * kStep; line += 64) FetchTextAhead(at + line);
    WordVector hash = hn::Zero(d);
#pragma GCC unroll 4
    for (size_t w = 0; w < kWords; ++w) {
      WordVector word = hn::And(LoadWords<kStep>(at + 4 * w), hn::Set(d, masks[w]));
      if (w > 0) word = hn::Xor(word, hn::Xor(hash, hn::ShiftRight<GramHash::kHalf>(hash)));
      hash = hn::Mul(word, hn::Set(d, GramHash::kFactor));
    }
    hn::Store(hash, d, hashes + i);
  }
}

// By whether the step is 8, and by the words of a gram.
constexpr std::array<std::array<decltype(&HashGrams<4, 1>), 4>, 2> kGramHashers = {
    {{HashGrams<4, 1>, HashGrams<4, 2>, HashGrams<4, 3>, HashGrams<4, 4>},
     {HashGrams<8, 1>, HashGrams<8, 2>, HashGrams<8, 3>, HashGrams<8, 4>}}};

constexpr size_t kBitsListedTogether = 4;

// Writes `first + step * i` for each set bit i, in no order, and spoils `words`. Returns the end of
// what it wrote, and may write a few more. A loop over the bits of each word would mispredict its
// end, so each round takes a fixed number of bits from every word that has any left.
HWY_INLINE uint16_t* ListBits(std::span<uint64_t> words, size_t first, size_t step, uint16_t* out) {
  std::array<uint16_t, kMaxFilterPositions / kBatch> bases;
  size_t left = 0;
  for (const uint64_t bits : words) {
    words[left] = bits;
    bases[left] = first;
    left += bits != 0 ? 1 : 0;
    first += step * kBatch;
  }
  while (left > 0) {
    const size_t round = std::exchange(left, 0);
    for (size_t w = 0; w < round; ++w) {
      uint64_t bits = words[w];
      const size_t base = bases[w];
      const size_t listed = std::min(hwy::PopCount(bits), kBitsListedTogether);
#pragma GCC unroll 4
      for (size_t i = 0; i < kBitsListedTogether; ++i, bits &= bits - 1) {
        out[i] = base + step * std::countr_zero(bits | uint64_t{1} << 63);
      }
      out += listed;
      words[left] = bits;
      bases[left] = base;
      left += bits != 0 ? 1 : 0;
    }
  }
  return out;
}

// Hashes the keys at the kWidth positions from each of `firsts`.
template <size_t kWidth, size_t kWords>
void HashKeys(const KeyFilter& filter, const uint8_t* text, std::span<const uint16_t> firsts,
              uint32_t* hashes) {
  const KeyHash key_hash = filter.key_hash;
#pragma GCC unroll 2
  for (const size_t first : firsts) {
#pragma GCC unroll 8
    for (size_t i = 0; i < kWidth; ++i) *hashes++ = key_hash.Of(text + first + i, kWords);
  }
}

// By the logarithm of the width, and by the words of a key.
constexpr std::array<std::array<decltype(&HashKeys<1, 1>), 4>, 4> kKeyHashers = {
    {{HashKeys<1, 1>, HashKeys<1, 2>, HashKeys<1, 3>, HashKeys<1, 4>},
     {HashKeys<2, 1>, HashKeys<2, 2>, HashKeys<2, 3>, HashKeys<2, 4>},
     {HashKeys<4, 1>, HashKeys<4, 2>, HashKeys<4, 3>, HashKeys<4, 4>},
     {HashKeys<8, 1>, HashKeys<8, 2>, HashKeys<8, 3>, HashKeys<8, 4>}}};

// Writes the candidates below `count` among the `width` positions from each of `firsts`, and
// returns their end.
KeyCandidate* TestKeys(const KeyFilter& filter, const uint8_t* text, size_t count,
                       std::span<const uint16_t> firsts, size_t width, KeyCandidate* out) {
  const int width_log = std::countr_zero(width);
  alignas(64) std::array<uint32_t, kMaxTests + kMaxLanes> hashes;
  std::array<uint64_t, kMaxTests / kBatch> passed;
  while (!firsts.empty()) {
    const std::span part = firsts.first(std::min(firsts.size(), kMaxTests >> width_log));
    firsts = firsts.subspan(part.size());
    const size_t tests = part.size() * width;
    kKeyHashers[width_log][filter.key_hash.words - 1](filter, text, part, hashes.data());
    std::fill_n(&hashes[tests], kMaxLanes, 0);
    TestHashes(filter.keys, hashes.data(), tests, passed.data());
    for (size_t batch = 0; batch < tests; batch += kBatch) {
      for (uint64_t bits = passed[batch / kBatch]; bits != 0; bits &= bits - 1) {
        const size_t i = batch + std::countr_zero(bits);
        const uint32_t position = part[i >> width_log] + (i & (width - 1));
        if (position < count) *out++ = {position, hashes[i]};
      }
    }
  }
  return out;
}

// The sample at position p answers for the keys that start at p - stride + 1 to p. The lanes of a
// vector are at least 4 bytes apart, so a smaller stride takes several passes.
KeyCandidate* FilterByGrams(const KeyFilter& filter, const uint8_t* text, size_t count,
                            KeyCandidate* out) {
  const size_t stride = filter.shape.stride;
  const size_t step = std::max<size_t>(stride, 4);
  const auto hash_grams = kGramHashers[step / 8][filter.gram_hash.words - 1];
  alignas(64) std::array<uint32_t, kMaxTests> hashes;
  std::array<uint64_t, kMaxTests / kBatch> passed;
  std::array<uint16_t, kMaxTests + kBitsListedTogether> firsts;
  for (size_t first = 0; first < std::min(step, count); first += stride) {
    const size_t samples = (count - first + step - 1) >> std::countr_zero(step);
    hash_grams(filter, text + first + stride - 1, samples, hashes.data());
    TestHashes(filter.grams, hashes.data(), samples, passed.data());
    const uint16_t* end =
        ListBits({passed.data(), hwy::DivCeil(samples, kBatch)}, first, step, firsts.data());
    out = TestKeys(filter, text, count, {firsts.data(), end}, stride, out);
  }
  return out;
}

}  // namespace

KeyCandidate* FilterKeys(const KeyFilter& filter, const uint8_t* text, size_t count,
                         KeyCandidate* out) {
  // Two glances tell cheaply of a text that is all runs, as DNA is.
  const uint64_t members =
      MembersAmong(filter.key_bytes, text) & MembersAmong(filter.key_bytes, text + count / 2);
  if (filter.shape.size == 0 || members == ~uint64_t{0}) {
    return FilterByGrams(filter, text, count, out);
  }
  PositionBits runs;
  if (FindRuns(filter, text, count, runs) * filter.shape.stride * kSamplesPerRun > count) {
    return FilterByGrams(filter, text, count, out);
  }
  std::array<uint16_t, kMaxFilterPositions + kBitsListedTogether> starts;
  const uint16_t* end = ListBits({runs.data(), hwy::DivCeil(count, kBatch)}, 0, 1, starts.data());
  return TestKeys(filter, text, count, {starts.data(), end}, 1, out);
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
