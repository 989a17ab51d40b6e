// Tests the codes of one pattern at 512 starts in a step, or as many as a vector has bits.
//
// For each set of codes in the pattern, the two planes give a *row* with a bit for each position
// whose code is not in the set. That row, shifted by an element's offset, has the starts at which
// the element fails. The failures are counted in unary, with a vector for each count.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "common/kernels/extent.h"
#include "common/kernels/packed/code_sets.h"

namespace mpcmatch {

inline constexpr size_t kMostSievedElements = 64;
inline constexpr uint32_t kMostSievedMismatches = 7;

struct CodeProbe {
  uint8_t offset;  // Less than kMostSievedElements.
  CodeSet codes;
};

// Appends those of `starts` at which at most `mismatches` of the probes fail. Returns false, and
// may stop, once `out` has more than `most`.
// REQUIRES: the starts lie in the text, no two probes have one offset, and mismatches is at most
// kMostSievedMismatches.
bool SievePlanes(const PackedText& text, std::span<const CodeProbe> probes, uint32_t mismatches,
                 Extent starts, size_t most, std::vector<uint32_t>& out);

}  // namespace mpcmatch
