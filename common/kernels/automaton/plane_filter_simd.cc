#include <algorithm>
#include <array>

#include "common/kernels/automaton/plane_filter.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/automaton/plane_filter_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

#include "common/kernels/scan/probes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {
namespace {

using Words = hn::CappedTag<uint64_t, 8>;

// After so many places, a long row has mostly ruled out all starts.
constexpr size_t kPlacesBetweenChecks = 10;

// Taking `probe` by value lets it stay in registers.
template <Vector (*kReject)(const Probe&, const uint8_t*, Vector)>
void FillWords(const Probe probe, const uint8_t* text, size_t words, bool fetches, uint64_t* out) {
  const size_t lanes = hn::Lanes(Bytes());
  const Prefetch prefetch = PrefetchOfThisProcessor();
  for (size_t word = 0; word < words; ++word, text += 64) {
    if (fetches && word % 2 == 0) FetchAhead(prefetch, text, 128);
    uint64_t bits = 0;
#pragma GCC unroll 4
    for (size_t lane = 0; lane < 64; lane += lanes) {
      bits |= Candidates(kReject(probe, text + lane, hn::Zero(Bytes()))) << lane;
    }
    out[word] = bits;
  }
}

void FillWordsOfAll(std::span<const Probe> probes, const char* text, size_t first, size_t words,
                    Plane* planes) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(text);
  for (const Probe& probe : probes) {
    uint64_t* const out = (planes++)->words.data() + first;
    const auto fill = probe.by_table ? FillWords<RejectByTable> : FillWords<RejectByBits>;
    fill(probe, bytes, words, /*fetches=*/&probe == probes.data(), out);
  }
}

}  // namespace

void FillAllPlanes(std::span<const Probe> probes, std::string_view text, size_t words,
                   Plane* planes) {
  const size_t whole = std::min(words, text.size() / 64);
  FillWordsOfAll(probes, text.data(), 0, whole, planes);
  for (size_t word = whole; word < words; ++word) {
    std::array<char, 64> rest{};
    if (word == whole) text.copy(rest.data(), rest.size(), 64 * word);
    FillWordsOfAll(probes, rest.data(), word, 1, planes);
  }
}

bool MatchAllRows(std::span<const PlaneFilter::Row> rows, const Plane* planes, size_t words,
                  Plane& starts) {
  const Words d;
  const size_t lanes = hn::Lanes(d);
  const auto shifted = [&](const uint64_t* low, int offset) HWY_ATTR {
    // In two steps, since a shift by 64 is not defined.
    const auto high = hn::LoadU(d, low + 1);
    return hn::Or(hn::ShiftRightSame(hn::Load(d, low), offset),
                  hn::ShiftLeftSame(hn::Add(high, high), 63 - offset));
  };
  const auto is_zero = [&](hn::Vec<Words> bits)
                           HWY_ATTR { return hn::AllTrue(d, hn::Eq(bits, hn::Zero(d))); };
  auto any = hn::Zero(d);
  // Four vectors at a time share the cost of fetching a place. They may pass `words`, but no
  // window.
  for (size_t word = 0; word < words; word += 4 * lanes) {
    uint64_t* const out = starts.words.data() + word;
    std::fill_n(out, 4 * lanes, 0);
    for (const PlaneFilter::Row& row : rows) {
      auto a = hn::Not(hn::Zero(d));
      auto b = a;
      auto c = a;
      auto e = a;
      for (size_t tested = 0; const auto [plane, offset] : row) {
        if (++tested % kPlacesBetweenChecks == 0 && is_zero(hn::Or(hn::Or(a, b), hn::Or(c, e))))
          break;
        const uint64_t* const in = planes[plane].words.data() + word;
        a = hn::And(a, shifted(in, offset));
        b = hn::And(b, shifted(in + lanes, offset));
        c = hn::And(c, shifted(in + 2 * lanes, offset));
        e = hn::And(e, shifted(in + 3 * lanes, offset));
      }
      hn::Store(hn::Or(a, hn::Load(d, out)), d, out);
      hn::Store(hn::Or(b, hn::Load(d, out + lanes)), d, out + lanes);
      hn::Store(hn::Or(c, hn::Load(d, out + 2 * lanes)), d, out + 2 * lanes);
      hn::Store(hn::Or(e, hn::Load(d, out + 3 * lanes)), d, out + 3 * lanes);
      any = hn::Or(any, hn::Or(hn::Or(a, b), hn::Or(c, e)));
    }
  }
  return !is_zero(any);
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(FillAllPlanes);
HWY_EXPORT(MatchAllRows);

void FillPlanes(std::span<const Probe> probes, std::string_view text, size_t words, Plane* planes) {
  HWY_DYNAMIC_DISPATCH(FillAllPlanes)(probes, text, words, planes);
}

bool MatchRows(std::span<const PlaneFilter::Row> rows, const Plane* planes, size_t words,
               Plane& starts) {
  return HWY_DYNAMIC_DISPATCH(MatchAllRows)(rows, planes, words, starts);
}

}  // namespace mpcmatch
#endif
