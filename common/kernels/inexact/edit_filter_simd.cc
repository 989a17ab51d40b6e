#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/kernels/inexact/costs.h"
#include "common/kernels/inexact/vector_filters.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/inexact/edit_filter_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

#include "common/kernels/scan/probes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {

// A lane stands for 64 columns of one stretch.
using Words = hn::CappedTag<uint64_t, 8>;
using WordVector = hn::Vec<Words>;

// Each row depends on the one before, so two vectors go side by side to keep the processor busy.
constexpr size_t kMostStretches = 2 * 8;
constexpr uint64_t kEachByte = 0x0101010101010101;

// For each of `count` stretches, a bit for each of its next 64 bytes that `probe` accepts.
HWY_INLINE void FindAccepted(const Probe& probe, const uint8_t* const* stretches, size_t count,
                             uint64_t* accepted) {
  const auto fill = [&](auto reject) HWY_ATTR {
    for (size_t stretch = 0; stretch < count; ++stretch) {
      uint64_t bits = 0;
#pragma GCC unroll 4
      for (size_t i = 0; i < 64; i += hn::Lanes(Bytes())) {
        bits |= Candidates(reject(stretches[stretch] + i)) << i;
      }
      accepted[stretch] = bits;
    }
  };
  if (probe.by_table) {
    return fill([&](const uint8_t* at)
                    HWY_ATTR { return RejectByTable(probe, at, hn::Zero(Bytes())); });
  }
  const Vector mask = Spread(probe.mask);
  const Vector value = Spread(probe.value);
  fill([&](const uint8_t* at)
           HWY_ATTR { return hn::Xor(hn::And(hn::LoadU(Bytes(), at), mask), value); });
}

HWY_INLINE WordVector Neither(WordVector a, WordVector b) {
  WordVector either = hn::Or(a, b);
#if HWY_TARGET == HWY_SVE2 || HWY_TARGET == HWY_SVE2_128
  // GCC 12 would fuse the two into a pair of instructions, MOVPRFX and NBSL, with registers for
  // which the architecture does not define the result.
  asm("" : "+w"(either));
#endif
  return hn::Not(either);
}

// Goes from one row to the next. `up` and `down` have a bit for each cell that is one more or one
// less than its left neighbour. `rise` and `fall` say the same of the cell left of the word and the
// one above that, and are replaced by those for the word's last cell.
HWY_INLINE void NextRow(const uint64_t* accepted, WordVector& up, WordVector& down, uint64_t* rise,
                        uint64_t* fall) {
  const Words tag;
  const WordVector rise_in = hn::LoadU(tag, rise);
  const WordVector fall_in = hn::LoadU(tag, fall);
  const WordVector equal = hn::LoadU(tag, accepted);
  const WordVector level = hn::Or(equal, down);
  const WordVector seeds = hn::Or(equal, fall_in);
  const WordVector diagonal = hn::Or(hn::Xor(hn::Add(hn::And(seeds, up), up), up), seeds);
  WordVector rises = hn::Or(down, Neither(diagonal, up));
  WordVector falls = hn::And(up, diagonal);
  hn::StoreU(hn::ShiftRight<63>(rises), tag, rise);
  hn::StoreU(hn::ShiftRight<63>(falls), tag, fall);
  rises = hn::Or(hn::Add(rises, rises), rise_in);
  falls = hn::Or(hn::Add(falls, falls), fall_in);
  up = hn::Or(falls, Neither(level, rises));
  down = hn::And(rises, level);
}

// Has in each byte the number of set bits in that byte of `bits` and all lower ones.
HWY_INLINE uint64_t CountsUpToEachByte(uint64_t bits) {
  bits -= bits >> 1 & 0x55 * kEachByte;
  bits = (bits & 0x33 * kEachByte) + (bits >> 2 & 0x33 * kEachByte);
  return ((bits + (bits >> 4)) & 0x0F * kEachByte) * kEachByte;
}

// A bit for each cell of a word in the last row that is not above zero. `left` is the cell before
// the word, and becomes its last.
HWY_INLINE uint64_t CellsWithin(uint64_t up, uint64_t down, int64_t& left) {
  const uint64_t ups = CountsUpToEachByte(up);
  const uint64_t downs = CountsUpToEachByte(down);
  const int64_t first = left;
  left += static_cast<int64_t>(ups >> 56) - static_cast<int64_t>(downs >> 56);
  // No cell of a byte is lower than if its steps down came first, which rules out most bytes.
  const uint64_t offset = (0x80 - std::clamp<int64_t>(first, -63, 65)) * kEachByte;
  uint64_t within = 0;
  for (uint64_t bytes = (offset + downs - (ups << 8)) & 0x80 * kEachByte; bytes != 0;
       bytes &= bytes - 1) {
    const int begin = std::countr_zero(bytes) - 7;
    int64_t cell = first + (ups << 8 >> begin & 0xFF) - (downs << 8 >> begin & 0xFF);
    for (int bit = begin; bit < begin + 8; ++bit) {
      cell += (up >> bit & 1) - (down >> bit & 1);
      within |= uint64_t{cell <= 0} << bit;
    }
  }
  return within;
}

// The different symbols of a pattern, and for each element the place of its own among them.
struct Planes {
  explicit Planes(const FilterPattern& pattern) {
    absl::flat_hash_map<Symbol, uint32_t> places;
    for (const Element element : pattern.elements) {
      const auto [place, added] = places.emplace(element.symbol(), probes.size());
      if (added) probes.push_back(&pattern.probes[element.symbol()]);
      of_row.push_back(place->second);
    }
  }

  std::vector<const Probe*> probes;
  std::vector<uint32_t> of_row;
};

uint64_t SweepRows(const FilterPattern& pattern, std::string_view text,
                   std::span<uint64_t> passed) {
  const Words tag;
  const size_t lanes = hn::Lanes(tag);
  const size_t stretches = 2 * lanes;
  const size_t rows = pattern.elements.size();
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  // In words. Each stretch goes on into the next for as long as a match can be.
  const size_t words = (text.size() + 63) / 64;
  const size_t overlap = std::min(words, (rows + pattern.most + 63) / 64);
  const size_t stride = (words - overlap + stretches - 1) / stretches;

  const Planes planes(pattern);
  std::vector<uint64_t> accepted(planes.probes.size() * stretches);
  // Left of the text, each cell is one more than that above it.
  std::vector<uint64_t> rises(rows * stretches, 1);
  std::vector<uint64_t> falls(rows * stretches, 0);
  std::array<int64_t, kMostStretches> above_most;
  above_most.fill(static_cast<int64_t>(rows) - pattern.most);

  for (size_t step = 0; step < stride + overlap; ++step) {
    std::array<const uint8_t*, kMostStretches> next;
    for (size_t stretch = 0; stretch < stretches; ++stretch) {
      next[stretch] = bytes + 64 * std::min(stretch * stride + step, words);
    }
    for (size_t plane = 0; plane < planes.probes.size(); ++plane) {
      FindAccepted(*planes.probes[plane], next.data(), stretches, &accepted[plane * stretches]);
    }
    // A match may start anywhere, so the row above the first is all zeros.
    WordVector up_a = hn::Zero(tag), down_a = up_a, up_b = up_a, down_b = up_a;
    uint64_t* rise = rises.data();
    uint64_t* fall = falls.data();
    const uint64_t* const all_planes = accepted.data();
    for (const uint32_t plane : planes.of_row) {
      const uint64_t* own = all_planes + plane * stretches;
      NextRow(own, up_a, down_a, rise, fall);
      NextRow(own + lanes, up_b, down_b, rise + lanes, fall + lanes);
      rise += stretches;
      fall += stretches;
    }
    std::array<uint64_t, kMostStretches> up;
    std::array<uint64_t, kMostStretches> down;
    hn::StoreU(up_a, tag, up.data());
    hn::StoreU(up_b, tag, up.data() + lanes);
    hn::StoreU(down_a, tag, down.data());
    hn::StoreU(down_b, tag, down.data() + lanes);
    for (size_t stretch = 0; stretch < stretches && stretch * stride + step < words; ++stretch) {
      const uint64_t within = CellsWithin(up[stretch], down[stretch], above_most[stretch]);
      if (within != 0) passed[stretch * stride + step] |= within;
    }
  }
  return (stride + overlap) * stretches * 64 * rows / kStartsPerCycle;
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(SweepRows);

uint64_t FilterByEdits(const FilterPattern& pattern, std::string_view text,
                       std::span<uint64_t> passed) {
  return HWY_DYNAMIC_DISPATCH(SweepRows)(pattern, text, passed);
}

}  // namespace mpcmatch
#endif
