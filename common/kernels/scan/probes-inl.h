// How a probe tests a vector of starts. Highway includes this once for each instruction set.
#if defined(MPCMATCH_PROBES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MPCMATCH_PROBES_INL_H
#undef MPCMATCH_PROBES_INL_H
#else
#define MPCMATCH_PROBES_INL_H
#endif

#include <hwy/highway.h>

#include "common/kernels/scan/probes.h"

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// A lane stands for a start, and stays zero until a probe rejects it.
using Bytes = hn::CappedTag<uint8_t, 64>;
using Vector = hn::Vec<Bytes>;

inline constexpr size_t kCacheLine = 64;

// The hardware stops fetching ahead at the end of each page, so a scan asks for the next pages
// itself. Each of the two ways to do that gains a tenth or more on one maker's processors.
enum class Prefetch {
  // Intel's: two pages side by side to the second-level cache, and from there to the first, whose
  // few buffers then never wait for memory.
  kInTwoSteps,
  // AMD's: once for each line, two pages ahead.
  kAtOnce,
};

HWY_INLINE Prefetch PrefetchOfThisProcessor() {
#if HWY_ARCH_X86
  if (__builtin_cpu_is("amd")) return Prefetch::kAtOnce;
#endif
  return Prefetch::kInTwoSteps;
}

HWY_INLINE void FetchAhead(Prefetch way, const uint8_t* at, size_t size) {
  constexpr uintptr_t kPage = 4096;
  constexpr uintptr_t kNear = 512;
  // A prefetch cannot fault, so it may pass the end of the text, though a pointer may not.
  // NOLINTBEGIN(performance-no-int-to-ptr)
  const auto address = reinterpret_cast<uintptr_t>(at);
  if (way == Prefetch::kInTwoSteps) {
    const uintptr_t far = address + 2 * kPage - (address % (2 * kPage) + 1) / 2;
#pragma GCC unroll 2
    for (size_t line = 0; line < size / 2; line += kCacheLine) {
      __builtin_prefetch(reinterpret_cast<const void*>(far + line), 0, 2);
      __builtin_prefetch(reinterpret_cast<const void*>(far + line + kPage), 0, 2);
    }
  }
  const uintptr_t next = address + (way == Prefetch::kInTwoSteps ? kNear : 2 * kPage);
#pragma GCC unroll 4
  for (size_t line = 0; line < size; line += kCacheLine) {
    __builtin_prefetch(reinterpret_cast<const void*>(next + line), 0, 3);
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

// GCC would load the bytes again for each use, and a load that straddles cache lines is dear.
HWY_INLINE Vector LoadOnce(const uint8_t* at) {
  Vector bytes = hn::LoadU(Bytes(), at);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
  asm("" : "+v"(bytes.raw));
#endif
  return bytes;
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
  const Vector bytes = LoadOnce(at);
  const Vector low = hn::And(bytes, hn::Set(d, 15));
  const Vector high = hn::ShiftRight<4>(bytes);
  return hn::OrAnd(rejected, hn::TableLookupBytes(hn::LoadDup128(d, probe.low.data()), low),
                   hn::TableLookupBytes(hn::LoadDup128(d, probe.high.data()), high));
#endif
}

HWY_INLINE Vector Reject(const Probe& probe, const uint8_t* starts, Vector rejected) {
  const uint8_t* at = starts + probe.offset;
  return probe.by_table ? RejectByTable(probe, at, rejected) : RejectByBits(probe, at, rejected);
}

#if HWY_TARGET == HWY_SCALAR
using Members = const uint8_t*;
HWY_INLINE Members HoldMembers(const Probe& probe) { return probe.members.data(); }
#else
using Members = Vector;
HWY_INLINE Members HoldMembers(const Probe& probe) {
  return hn::LoadDup128(Bytes(), probe.members.data());
}
#endif

// The bits in which each byte differs from the entry of `members` for its low nibble.
HWY_INLINE Vector DifferenceByLookUp(Members members, Vector bytes) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Xor(bytes, hn::Set(Bytes(), members[hn::GetLane(bytes) % 16]));
#elif HWY_ARCH_X86 && HWY_TARGET <= HWY_SSSE3
  // The shuffle ignores bits 4 to 6. With bit 7 it gives zero, from which that bit differs.
  return hn::Xor(bytes, hn::TableLookupBytes(members, bytes));
#else
  return hn::Xor(bytes, hn::TableLookupBytes(members, hn::And(bytes, hn::Set(Bytes(), 15))));
#endif
}

HWY_INLINE uint64_t Candidates(Vector rejected) {
  uint64_t bits = 0;
  hn::StoreMaskBits(Bytes(), hn::Eq(rejected, hn::Zero(Bytes())),
                    reinterpret_cast<uint8_t*>(&bits));
  return bits;
}

// Four vectors at a time share the cost of fetching a probe and of the branch on candidates.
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

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
