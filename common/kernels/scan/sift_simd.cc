#include <algorithm>

#include "common/kernels/scan/sift.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/scan/sift_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// A lane stands for a start, and stays zero until a probe rejects it.
using Bytes = hn::CappedTag<uint8_t, 64>;
using Vector = hn::Vec<Bytes>;

constexpr size_t kCacheLine = 64;

// The hardware stops fetching ahead at the end of each page. Fetching in two stages keeps the wait
// for memory out of the first-level cache's few buffers, which the probes' loads need.
HWY_INLINE void FetchAhead(const uint8_t* at, size_t size) {
  constexpr uintptr_t kFar = 4096;
  constexpr uintptr_t kNear = 512;
  // A prefetch cannot fault, so it may pass the end of the text, though a pointer may not.
  // NOLINTBEGIN(performance-no-int-to-ptr)
#pragma GCC unroll 4
  for (size_t line = 0; line < size; line += kCacheLine) {
    const uintptr_t address = reinterpret_cast<uintptr_t>(at) + line;
    __builtin_prefetch(reinterpret_cast<const void*>(address + kFar), 0, 2);
    __builtin_prefetch(reinterpret_cast<const void*>(address + kNear), 0, 3);
  }
  // NOLINTEND(performance-no-int-to-ptr)
}

HWY_INLINE Vector Spread(uint32_t four_times) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(Bytes(), static_cast<uint8_t>(four_times));
#else
  return hn::BitCast(Bytes(), hn::Set(hn::Repartition<uint32_t, Bytes>(), four_times));
#endif
}

HWY_INLINE Vector RejectByBits(const Probe& probe, const uint8_t* at, Vector rejected) {
  const Vector difference = hn::Xor(hn::LoadU(Bytes(), at), Spread(probe.value));
  return hn::OrAnd(rejected, difference, Spread(probe.mask));
}

HWY_INLINE Vector RejectByTable(const Probe& probe, const uint8_t* at, Vector rejected) {
  const Bytes d;
#if HWY_TARGET == HWY_SCALAR  // One lane cannot hold a table.
  return hn::Or(rejected, hn::Set(d, probe.Rejects(*at)));
#else
  const Vector bytes = hn::LoadU(d, at);
  const Vector low = hn::And(bytes, hn::Set(d, 15));
  const Vector high = hn::ShiftRight<4>(bytes);
  return hn::OrAnd(rejected, hn::TableLookupBytes(hn::LoadDup128(d, probe.low.data()), low),
                   hn::TableLookupBytes(hn::LoadDup128(d, probe.high.data()), high));
#endif
}

HWY_INLINE uint64_t Survivors(Vector rejected) {
  uint64_t bits = 0;
  hn::StoreMaskBits(Bytes(), hn::Eq(rejected, hn::Zero(Bytes())),
                    reinterpret_cast<uint8_t*>(&bits));
  return bits;
}

HWY_INLINE StartBits* Keep(size_t base, uint64_t bits, StartBits* out) {
  *out = {base, bits};
  return out + (bits != 0 ? 1 : 0);
}

// Tests the `count` starts from `from`, which are at most a vector's worth.
HWY_INLINE uint64_t SiftFew(const ProbeSet& set, std::string_view text, size_t from, size_t count) {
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
    const uint8_t* at = bytes + base + probe.offset;
    rejected =
        probe.by_table ? RejectByTable(probe, at, rejected) : RejectByBits(probe, at, rejected);
    if (++tested == set.lead && Survivors(rejected) == 0) return 0;
  }
  return bits & (Survivors(rejected) >> (from - base));
}

// Four vectors at a time share the cost of fetching a probe and of the branch on survivors.
HWY_INLINE void RejectFour(const Probe& probe, const uint8_t* starts, Vector& a, Vector& b,
                           Vector& c, Vector& d) {
  const size_t lanes = hn::Lanes(Bytes());
  const uint8_t* at = starts + probe.offset;
  if (HWY_UNLIKELY(probe.by_table)) {
    a = RejectByTable(probe, at, a);
    b = RejectByTable(probe, at + lanes, b);
    c = RejectByTable(probe, at + 2 * lanes, c);
    d = RejectByTable(probe, at + 3 * lanes, d);
  } else {
    a = RejectByBits(probe, at, a);
    b = RejectByBits(probe, at + lanes, b);
    c = RejectByBits(probe, at + 2 * lanes, c);
    d = RejectByBits(probe, at + 3 * lanes, d);
  }
}

// Tests four vectors' worth of starts at a time, from `from` on, while they fit before `limit` and
// `out` has not passed `full`. With their number known, the alike probes stay in registers and
// take one operation each, which is what lets six of them keep up with memory.
template <size_t kAlike>
HWY_NOINLINE StartBits* SiftGroups(const ProbeSet& set, const uint8_t* text, size_t& from,
                                   size_t limit, StartBits* out, const StartBits* full) {
  const size_t lanes = hn::Lanes(Bytes());
  const std::span lead = std::span(set.probes).subspan(kAlike, set.lead - kAlike);
  const std::span rest = std::span(set.probes).subspan(set.lead);
  const Vector mask = Spread(kAlike > 0 ? set.probes[0].mask : 0);
  Vector values[kMaxAlikeProbes];
  size_t offsets[kMaxAlikeProbes];
#pragma GCC unroll 8
  for (size_t i = 0; i != kAlike; ++i) {
    values[i] = Spread(set.probes[i].value);
    offsets[i] = set.probes[i].offset;
  }
  const auto reject_alike = [&](const uint8_t* starts) HWY_ATTR {
    Vector difference = hn::Zero(Bytes());
#pragma GCC unroll 8
    for (size_t i = 0; i != kAlike; ++i) {
      difference = hn::Or(difference, hn::Xor(values[i], hn::LoadU(Bytes(), starts + offsets[i])));
    }
    return hn::And(difference, mask);
  };

  size_t at = from;
  for (; at + 4 * lanes <= limit && out <= full; at += 4 * lanes) {
    const uint8_t* starts = text + at;
    FetchAhead(starts, 4 * lanes);
    Vector a = reject_alike(starts);
    Vector b = reject_alike(starts + lanes);
    Vector c = reject_alike(starts + 2 * lanes);
    Vector d = reject_alike(starts + 3 * lanes);
    for (const Probe& probe : lead) RejectFour(probe, starts, a, b, c, d);
    if (HWY_LIKELY(Survivors(hn::Min(hn::Min(a, b), hn::Min(c, d))) == 0)) continue;
    for (const Probe& probe : rest) RejectFour(probe, starts, a, b, c, d);
    out = Keep(at, Survivors(a), out);
    out = Keep(at + lanes, Survivors(b), out);
    out = Keep(at + 2 * lanes, Survivors(c), out);
    out = Keep(at + 3 * lanes, Survivors(d), out);
  }
  from = at;
  return out;
}

constexpr std::array<decltype(&SiftGroups<0>), kMaxAlikeProbes + 1> kSiftGroups = {
    SiftGroups<0>, SiftGroups<1>, SiftGroups<2>, SiftGroups<3>, SiftGroups<4>,
    SiftGroups<5>, SiftGroups<6>, SiftGroups<7>, SiftGroups<8>};

}  // namespace

size_t SiftStarts(const ProbeSet& set, std::string_view text, size_t& from, size_t limit,
                  std::span<StartBits> room) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  const size_t lanes = hn::Lanes(Bytes());
  const size_t group = 4 * lanes;
  StartBits* out = room.data();
  const StartBits* const full = out + room.size() - kMinSiftRoom;
  size_t at = from;

  if (at + 2 * group <= limit && set.lead > 0) {
    // A load that straddles cache lines costs double; this spares those of one probe.
    const size_t count =
        lanes - reinterpret_cast<uintptr_t>(bytes + at + set.probes[0].offset) % lanes;
    out = Keep(at, SiftFew(set, text, at, count), out);
    at += count;
  }
  if (at + group <= limit) out = kSiftGroups[set.alike](set, bytes, at, limit, out, full);
  while (at < limit && out <= full) {
    const size_t count = std::min(lanes, limit - at);
    out = Keep(at, SiftFew(set, text, at, count), out);
    at += count;
  }
  from = at;
  return out - room.data();
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(SiftStarts);

std::span<StartBits> Sift(const ProbeSet& set, std::string_view text, size_t& from, size_t limit,
                          std::span<StartBits> room) {
  return room.first(HWY_DYNAMIC_DISPATCH(SiftStarts)(set, text, from, limit, room));
}

}  // namespace mpcmatch
#endif
