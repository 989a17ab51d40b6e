// A quicker sieve than plane_sieve.h for an exact pattern that begins with plain bases.
//
// Eight neighbouring starts share a byte of each plane. For each half of that byte and of the next,
// a table says which of the eight starts it allows, and one instruction looks up a vector of them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/kernels/packed/plane_sieve.h"

namespace mpcmatch {

struct NibbleSieve {
  static constexpr size_t kNibbles = 4;
  struct alignas(16) Table : std::array<uint8_t, 16> {};
  using PlaneTables = std::array<Table, kNibbles>;

  // Nothing if the tables would pass too many starts.
  static std::optional<NibbleSieve> For(std::span<const CodeProbe> probes);

  // Whether all probes succeed.
  bool Passes(const PackedText& text, size_t start) const;

  // As SievePlanes with no mismatches.
  bool Find(const PackedText& text, Extent starts, size_t most, std::vector<uint32_t>& out) const;

  PlaneTables low;
  PlaneTables high;
  std::array<uint64_t, kBaseCodes> refused{};  // By code: the offsets at which it fails.
};

}  // namespace mpcmatch
