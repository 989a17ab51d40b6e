#include <algorithm>
#include <array>

#include "common/kernels/inexact/costs.h"
#include "common/kernels/inexact/vector_filters.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/inexact/mismatch_filter_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

#include "common/kernels/scan/probes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {

// A lane holds no more than this.
constexpr uint32_t kMostLives = 255;

// A byte for each start of a tile, which is four vectors of starts.
struct Tile {
  Vector& a;
  Vector& b;
  Vector& c;
  Vector& d;
};

// Takes from each start's lives the elements that fail there. REQUIRES: at most kMostLives.
HWY_INLINE void LoseLives(std::span<const Element> elements, const Probe* probes, const uint8_t* at,
                          Tile lives) {
  const Bytes tag;
  const size_t lanes = hn::Lanes(tag);
  // A comparison gives -1 where it holds, so these count down to the elements that failed.
  Vector a = hn::Set(tag, static_cast<uint8_t>(elements.size())), b = a, c = a, d = a;
  const auto count = [&](auto passes) HWY_ATTR {
    a = hn::Add(a, hn::VecFromMask(tag, passes(at)));
    b = hn::Add(b, hn::VecFromMask(tag, passes(at + lanes)));
    c = hn::Add(c, hn::VecFromMask(tag, passes(at + 2 * lanes)));
    d = hn::Add(d, hn::VecFromMask(tag, passes(at + 3 * lanes)));
  };
  for (const Element element : elements) {
    const Probe& probe = probes[element.symbol()];
    if (HWY_UNLIKELY(probe.by_table)) {
      count([&](const uint8_t* bytes) HWY_ATTR {
        return hn::Eq(RejectByTable(probe, bytes, hn::Zero(tag)), hn::Zero(tag));
      });
    } else {
      count([&](const uint8_t* bytes) HWY_ATTR {
        return hn::Eq(hn::And(hn::LoadU(tag, bytes), Spread(probe.mask)), Spread(probe.value));
      });
    }
    ++at;
  }
  lives.a = hn::SaturatedSub(lives.a, a);
  lives.b = hn::SaturatedSub(lives.b, b);
  lives.c = hn::SaturatedSub(lives.c, c);
  lives.d = hn::SaturatedSub(lives.d, d);
}

// Fills the lanes up from the lives that did not fit them.
HWY_INLINE void TopUp(Vector& lives, uint32_t* spare) {
  std::array<uint8_t, 64> bytes;
  hn::StoreU(lives, Bytes(), bytes.data());
  for (size_t lane = 0; lane < hn::Lanes(Bytes()); ++lane) {
    const uint32_t moved = std::min(spare[lane], kMostLives - bytes[lane]);
    spare[lane] -= moved;
    bytes[lane] += moved;
  }
  lives = hn::LoadU(Bytes(), bytes.data());
}

HWY_INLINE void MarkLiving(Vector lives, size_t start, std::span<uint64_t> passed) {
  const uint64_t all = ~uint64_t{0} >> (64 - hn::Lanes(Bytes()));
  passed[start / 64] |= (~Candidates(lives) & all) << start % 64;
}

template <bool kHasSpare>
HWY_INLINE uint64_t FilterTiles(const FilterPattern& pattern, const uint8_t* text, size_t starts,
                                std::span<uint64_t> passed) {
  const Bytes tag;
  const size_t lanes = hn::Lanes(tag);
  const size_t size = pattern.elements.size();
  // With spare lives a step is shorter than a full lane, which so never runs out before they do.
  const size_t first_step = std::min<size_t>(kMostLives - 1, 8 + 3 * size_t{pattern.most} / 2);
  const size_t next_step = std::min<size_t>(kMostLives - 1, 4 + pattern.most / 8);
  const uint32_t lives = std::min(pattern.most + 1, kMostLives);
  std::array<uint32_t, 4 * 64> spare;
  uint64_t compared = 0;
  for (size_t start = 0; start < starts; start += 4 * lanes) {
    Vector a = hn::Set(tag, static_cast<uint8_t>(lives)), b = a, c = a, d = a;
    if constexpr (kHasSpare) spare.fill(pattern.most + 1 - lives);
    bool alive = true;
    size_t done = 0;
    for (size_t step = first_step; alive && done < size; step = kHasSpare ? step : next_step) {
      const std::span part = pattern.elements.subspan(done, std::min(step, size - done));
      LoseLives(part, pattern.probes.data(), text + start + done, {a, b, c, d});
      done += part.size();
      if constexpr (kHasSpare) {
        TopUp(a, &spare[0]);
        TopUp(b, &spare[lanes]);
        TopUp(c, &spare[2 * lanes]);
        TopUp(d, &spare[3 * lanes]);
      }
      alive = !hn::AllTrue(tag, hn::Eq(hn::Or(hn::Or(a, b), hn::Or(c, d)), hn::Zero(tag)));
    }
    compared += done * 4 * lanes;
    if (!alive) continue;
    MarkLiving(a, start, passed);
    MarkLiving(b, start + lanes, passed);
    MarkLiving(c, start + 2 * lanes, passed);
    MarkLiving(d, start + 3 * lanes, passed);
  }
  return compared / kStartsPerCycle;
}

uint64_t CountLives(const FilterPattern& pattern, const char* text, size_t starts,
                    std::span<uint64_t> passed) {
  const auto* bytes = reinterpret_cast<const uint8_t*>(text);
  return pattern.most < kMostLives ? FilterTiles<false>(pattern, bytes, starts, passed)
                                   : FilterTiles<true>(pattern, bytes, starts, passed);
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(CountLives);

uint64_t FilterByMismatches(const FilterPattern& pattern, const char* text, size_t starts,
                            std::span<uint64_t> passed) {
  return HWY_DYNAMIC_DISPATCH(CountLives)(pattern, text, starts, passed);
}

}  // namespace mpcmatch
#endif
