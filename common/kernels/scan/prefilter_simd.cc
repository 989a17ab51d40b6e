#include <algorithm>
#include <array>
#include <utility>

#include "common/kernels/scan/prefilter.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/scan/prefilter_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

#include "common/kernels/scan/probes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {
namespace {

HWY_INLINE StartBits* Keep(size_t base, uint64_t bits, StartBits* out) {
  *out = {base, bits};
  return out + (bits != 0 ? 1 : 0);
}

// Tests the `count` starts from `from`, which are at most a vector's worth.
HWY_INLINE uint64_t FilterFew(const ProbeSet& set, std::string_view text, size_t from,
                              size_t count) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  const size_t lanes = hn::Lanes(Bytes());
  const size_t starts = text.size() - set.reach;
  uint64_t bits = ~uint64_t{0} >> (64 - count);
  if (starts < lanes) {
    for (size_t i = 0; i < count; ++i) {
      const auto rejects = [&](const Probe& p) { return p.Rejects(bytes[from + i + p.offset]); };
      if (std::ranges::any_of(set.probes, rejects)) bits ^= uint64_t{1} << i;
    }
    return bits;
  }
  // At the end of the text the vector moves back, so that no load passes it.
  const size_t base = std::min(from, starts - lanes);
  Vector rejected = hn::Zero(Bytes());
  size_t tested = 0;
  for (const Probe& probe : set.probes) {
    rejected = Reject(probe, bytes + base, rejected);
    if (++tested == set.lead && Candidates(rejected) == 0) return 0;
  }
  return bits & (Candidates(rejected) >> (from - base));
}

// What a held probe keeps in a register: its value, or the members that it looks up.
template <bool kLooksUp>
HWY_INLINE auto Hold(const Probe& probe) {
  if constexpr (kLooksUp) {
    return HoldMembers(probe);
  } else {
    return Spread(probe.value);
  }
}

template <bool kLooksUp, typename Held>
HWY_INLINE Vector DifferenceFrom(Held held, const uint8_t* at) {
  if constexpr (kLooksUp) {
    return DifferenceByLookUp(held, LoadOnce(at));
  } else {
    return hn::Xor(held, hn::LoadU(Bytes(), at));
  }
}

// Runs the lead probes on four vectors' worth of starts at a time, from `from` on, while
// they fit before `limit` and `out` has not passed `full`. With their number known, the held probes
// stay in registers and take one or two operations each, which is what lets six keep up with
// memory. They are arguments because Arm's SVE vectors have no size, and so cannot be in an array.
template <size_t kValues, size_t... kProbe, typename... Held>
HWY_INLINE StartBits* FilterGroupsHolding(const ProbeSet& set, const uint8_t* text, size_t& from,
                                          size_t limit, StartBits* out, const StartBits* full,
                                          std::index_sequence<kProbe...> /*probes*/, Held... held) {
  constexpr size_t kHeld = sizeof...(held);
  const size_t lanes = hn::Lanes(Bytes());
  const std::span others = std::span(set.probes).subspan(kHeld, set.lead - kHeld);
  const bool crowded = set.crowded;
  const Prefetch prefetch = PrefetchOfThisProcessor();
  const Vector mask = Spread(set.held_mask);
  [[maybe_unused]] const std::array<size_t, kHeld> offsets = {set.probes[kProbe].offset...};
  const auto reject_by_held = [&]([[maybe_unused]] const uint8_t* starts) HWY_ATTR {
    Vector difference = hn::Zero(Bytes());
    ((difference = hn::Or(difference, DifferenceFrom<std::cmp_greater_equal(kProbe, kValues)>(
                                          held, starts + offsets[kProbe]))),
     ...);
    return hn::And(difference, mask);
  };

  size_t at = from;
  for (; at + 4 * lanes <= limit; at += 4 * lanes) {
    const uint8_t* starts = text + at;
    FetchAhead(prefetch, starts, 4 * lanes);
    Vector a = reject_by_held(starts);
    Vector b = reject_by_held(starts + lanes);
    Vector c = reject_by_held(starts + 2 * lanes);
    Vector d = reject_by_held(starts + 3 * lanes);
    for (const Probe& probe : others) RejectFour(probe, starts, a, b, c, d);
    if (!crowded && Candidates(hn::Min(hn::Min(a, b), hn::Min(c, d))) == 0) continue;
    out = Keep(at, Candidates(a), out);
    out = Keep(at + lanes, Candidates(b), out);
    out = Keep(at + 2 * lanes, Candidates(c), out);
    out = Keep(at + 3 * lanes, Candidates(d), out);
    if (out > full) limit = 0;
  }
  from = at;
  return out;
}

// The first kValues of the held probes compare with a value, and the others look up.
template <size_t kValues, size_t... kProbe>
StartBits* FilterGroups(const ProbeSet& set, const uint8_t* text, size_t& from, size_t limit,
                        StartBits* out, const StartBits* full) {
  return FilterGroupsHolding<kValues>(
      set, text, from, limit, out, full, std::index_sequence<kProbe...>(),
      Hold<std::cmp_greater_equal(kProbe, kValues)>(set.probes[kProbe])...);
}

template <size_t kLookUps, size_t... kProbe>
constexpr auto GroupFilterFor(std::index_sequence<kProbe...> /*held*/) {
  return FilterGroups<sizeof...(kProbe) - kLookUps, kProbe...>;
}

template <size_t kLookUps, size_t... kValues>
constexpr auto GroupFiltersFor(std::index_sequence<kValues...> /*values*/) {
  return std::array{GroupFilterFor<kLookUps>(
      std::make_index_sequence<std::min(kValues + kLookUps, kMaxHeldProbes)>())...};
}

template <size_t... kLookUps>
constexpr auto AllGroupFilters(std::index_sequence<kLookUps...> /*look_ups*/) {
  return std::array{GroupFiltersFor<kLookUps>(std::make_index_sequence<kMaxHeldProbes + 1>())...};
}

// By the numbers of held look-ups and values.
constexpr auto kGroupFilters = AllGroupFilters(std::make_index_sequence<kMaxHeldLookUps + 1>());

// Runs the `rest` of the probes on the candidates of the lead, in place. Returns the end of those
// that remain.
HWY_INLINE StartBits* FilterAgain(std::span<const Probe> rest, const uint8_t* text,
                                  std::span<StartBits> candidates) {
  if (rest.empty()) return candidates.data() + candidates.size();
  StartBits* out = candidates.data();
  for (const auto [base, bits] : candidates) {
    Vector rejected = hn::Zero(Bytes());
    for (const Probe& probe : rest) rejected = Reject(probe, text + base, rejected);
    out = Keep(base, bits & Candidates(rejected), out);
  }
  return out;
}

}  // namespace

Prefiltered FilterStarts(const ProbeSet& set, std::string_view text, size_t& from, size_t limit,
                         std::span<StartBits> room) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  const size_t lanes = hn::Lanes(Bytes());
  const size_t group = 4 * lanes;
  StartBits* out = room.data();
  const StartBits* const full = out + room.size() - kMinPrefilterRoom;
  size_t at = from;

  // A load that straddles cache lines costs double, so those of one probe are spared that.
  const auto skew = [&](const Probe& probe) {
    return reinterpret_cast<uintptr_t>(bytes + at + probe.offset) % lanes;
  };
  const std::span lead = std::span(set.probes).first(set.lead);
  if (at + 2 * group <= limit && !lead.empty() && std::ranges::all_of(lead, skew)) {
    const size_t count = lanes - skew(lead.front());
    out = Keep(at, FilterFew(set, text, at, count), out);
    at += count;
  }
  const auto filter_groups = kGroupFilters[set.held_look_ups][set.held_values];
  size_t led = 0;
  while (at + group <= limit && out <= full) {
    const std::span passed(out, filter_groups(set, bytes, at, limit, out, full));
    out = FilterAgain(std::span(set.probes).subspan(set.lead), bytes, passed);
    led += passed.size();
  }
  while (at < limit && out <= full) {
    const size_t count = std::min(lanes, limit - at);
    out = Keep(at, FilterFew(set, text, at, count), out);
    at += count;
  }
  from = at;
  return {{room.data(), out}, led};
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(FilterStarts);

Prefiltered Prefilter(const ProbeSet& set, std::string_view text, size_t& from, size_t limit,
                      std::span<StartBits> room) {
  return HWY_DYNAMIC_DISPATCH(FilterStarts)(set, text, from, limit, room);
}

}  // namespace mpcmatch
#endif
