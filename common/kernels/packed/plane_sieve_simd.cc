#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "common/kernels/packed/plane_sieve.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/packed/plane_sieve_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kWordsInLine = 8;
using Words = hn::CappedTag<uint64_t, kWordsInLine>;
using WordVector = hn::Vec<Words>;

// The rows of so many words stay in the first-level cache.
constexpr size_t kBatchWords = 128;
constexpr size_t kPrefetchedWords = 4 * kBatchWords;

// An element reaches into the word after that of its start.
struct alignas(64) MissRow : std::array<uint64_t, kBatchWords + kWordsInLine> {};
using MissRows = std::array<MissRow, kAllCodes + 1>;  // By set of codes.

// Where a probe finds its misses: in `words` shifted right, and in `next` shifted left.
struct RowProbe {
  RowProbe() = default;
  // A shift by 64 is not defined, so at offset zero both are the word itself.
  RowProbe(const MissRows& rows, CodeProbe probe)
      : words(rows[probe.codes].data()),
        next(words + (probe.offset > 0 ? 1 : 0)),
        right(probe.offset),
        left((64 - right) % 64) {}

  const uint64_t* words;
  const uint64_t* next;
  uint64_t right;
  uint64_t left;
};

HWY_INLINE WordVector Select(WordVector bits, WordVector if_set, WordVector if_clear) {
  return hn::Xor(if_clear, hn::And(bits, hn::Xor(if_set, if_clear)));
}

void FillRow(const uint64_t* low, const uint64_t* high, size_t words, CodeSet codes, MissRow& row) {
  const Words d;
  const auto misses = [&](int code) HWY_ATTR { return hn::Set(d, (codes >> code & 1ULL) - 1); };
#pragma GCC unroll 2
  for (size_t word = 0; word < words; word += hn::Lanes(d)) {
    const WordVector lows = hn::LoadU(d, low + word);
    hn::Store(Select(hn::LoadU(d, high + word), Select(lows, misses(3), misses(2)),
                     Select(lows, misses(1), misses(0))),
              d, &row[word]);
  }
}

// Each of the levels has the starts with one miss fewer, at least, than the level before it.
HWY_INLINE void AddMisses(WordVector misses, WordVector& one) { one = hn::Or(one, misses); }

template <typename... Lower>
HWY_INLINE void AddMisses(WordVector misses, WordVector& level, WordVector& below, Lower&... rest) {
  level = hn::OrAnd(level, below, misses);
  AddMisses(misses, below, rest...);
}

// In random DNA, so many probes rule out all starts in 99 vectors of 100.
constexpr size_t FirstProbes(size_t mismatches) { return 8 + 5 * mismatches / 2; }

// The starts of one vector that have no more misses than there are `lower` levels. All are zero.
// REQUIRES: there are at least FirstProbes.
template <typename... Lower>
HWY_INLINE WordVector Survivors(std::span<const RowProbe> probes, size_t word, WordVector too_many,
                                Lower... lower) {
  const Words d;
  const auto test = [&](const RowProbe& probe) HWY_ATTR {
    AddMisses(hn::Or(hn::Shr(hn::Load(d, probe.words + word), hn::Set(d, probe.right)),
                     hn::Shl(hn::LoadU(d, probe.next + word), hn::Set(d, probe.left))),
              too_many, lower...);
  };
  constexpr size_t kFirst = FirstProbes(sizeof...(lower));
#pragma GCC unroll 8
  for (size_t i = 0; i < kFirst; ++i) test(probes[i]);
  if (hn::AllTrue(d, hn::Eq(too_many, hn::Set(d, UINT64_MAX)))) return hn::Zero(d);
  for (const RowProbe& probe : probes.subspan(kFirst)) test(probe);
  return hn::Not(too_many);
}

void AppendStarts(WordVector survivors, size_t position, Extent starts,
                  std::vector<uint32_t>& out) {
  std::array<uint64_t, kWordsInLine> words{};
  hn::StoreU(survivors, Words(), words.data());
  for (uint64_t bits : words) {
    for (; bits != 0; bits &= bits - 1) {
      const size_t start = position + std::countr_zero(bits);
      if (start >= starts.begin && start < starts.end) out.push_back(start);
    }
    position += 64;
  }
}

template <size_t... kLevel>
bool SieveWithLevels(const PackedText& text, std::span<const CodeProbe> probes, Extent starts,
                     size_t most, std::vector<uint32_t>& out,
                     std::index_sequence<kLevel...> /*levels*/) {
  const Words d;
  MissRows rows;
  uint32_t used_sets = 0;
  std::array<RowProbe, kMostSievedElements> all_probes;
  const std::span row_probes =
      std::span(all_probes).first(std::max(probes.size(), FirstProbes(sizeof...(kLevel) - 1)));
  for (size_t i = 0; i < row_probes.size(); ++i) {
    const CodeProbe probe = i < probes.size() ? probes[i] : CodeProbe{0, kAllCodes};
    row_probes[i] = RowProbe(rows, probe);
    used_sets |= 1 << probe.codes;
  }

  const size_t end = (starts.end + 63) / 64;
  for (size_t first = starts.begin / 64; first < end && out.size() <= most; first += kBatchWords) {
    const size_t words = std::min(kBatchWords, end - first);
    for (uint32_t sets = used_sets; sets != 0; sets &= sets - 1) {
      const CodeSet codes = std::countr_zero(sets);
      FillRow(&text.low[first], &text.high[first], words + hn::Lanes(d), codes, rows[codes]);
    }
    for (size_t word = 0; word < words; word += hn::Lanes(d)) {
      const size_t ahead = std::min(first + word + kPrefetchedWords, text.low.size() - 1);
      __builtin_prefetch(&text.low[ahead]);
      __builtin_prefetch(&text.high[ahead]);
      const WordVector survivors = Survivors(row_probes, word, (void(kLevel), hn::Zero(d))...);
      if (hn::AllTrue(d, hn::Eq(survivors, hn::Zero(d)))) continue;
      AppendStarts(survivors, 64 * (first + word), starts, out);
    }
  }
  return out.size() <= most;
}

template <uint32_t kMismatches = 0>
bool SieveWithin(const PackedText& text, std::span<const CodeProbe> probes, uint32_t mismatches,
                 Extent starts, size_t most, std::vector<uint32_t>& out) {
  if constexpr (kMismatches < kMostSievedMismatches) {
    if (mismatches > kMismatches) {
      return SieveWithin<kMismatches + 1>(text, probes, mismatches, starts, most, out);
    }
  }
  return SieveWithLevels(text, probes, starts, most, out,
                         std::make_index_sequence<kMismatches + 1>());
}

}  // namespace

bool SieveAllPlanes(const PackedText& text, std::span<const CodeProbe> probes, uint32_t mismatches,
                    Extent starts, size_t most, std::vector<uint32_t>& out) {
  return SieveWithin(text, probes, mismatches, starts, most, out);
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(SieveAllPlanes);

bool SievePlanes(const PackedText& text, std::span<const CodeProbe> probes, uint32_t mismatches,
                 Extent starts, size_t most, std::vector<uint32_t>& out) {
  return HWY_DYNAMIC_DISPATCH(SieveAllPlanes)(text, probes, mismatches, starts, most, out);
}

}  // namespace mpcmatch
#endif
