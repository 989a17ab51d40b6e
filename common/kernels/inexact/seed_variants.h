#pragma once

#include <cstdint>
#include <vector>

#include "common/kernels/inexact/seed_planner.h"

namespace mpcmatch {

// A string of up to 32 coarse letters.
struct SeedVariant {
  uint8_t LetterAt(size_t i) const { return CoarseLetter(letters >> (2 * (size - 1 - i)) & 3); }

  uint64_t letters = 0;  // Two bits for each, the last lowest.
  uint32_t size = 0;

  friend auto operator<=>(const SeedVariant&, const SeedVariant&) = default;
};

// All that a seed of `pattern` may stand against in a match, each once. None is empty.
// REQUIRES: planner.coarse(), and the planner made the seed.
std::vector<SeedVariant> VariantsOfSeed(const InexactPatterns& patterns, const SeedPlanner& planner,
                                        const InexactPattern& pattern, const Seed& seed);

}  // namespace mpcmatch
