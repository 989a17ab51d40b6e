// Lets the vector filter look for a piece with `+`, whose elements have no fixed offsets.
#pragma once

#include <cstdint>
#include <span>

#include "common/block/block.h"
#include "common/kernels/probes.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// So many elements fit the states of an automaton in one word.
inline constexpr size_t kMaxHeadSize = 64;

// A boundary between two elements, with probes for the bytes around it. Past a `+`, a byte may
// belong to any of several elements, and its probe accepts what any of them does.
struct Anchor {
  size_t element = 0;  // The first after the boundary.
  size_t behind = 0;   // The probes' offsets count from this many bytes before the boundary.
  ProbeSet probes;
};

// Bit j says whether element j has a `+`. REQUIRES: at most kMaxHeadSize elements.
uint64_t PlusBits(std::span<const Element> head);

// The anchor that is expected to pass the fewest positions. Its probes read no byte outside a
// match. REQUIRES: 1 to kMaxHeadSize elements.
Anchor ChooseAnchor(const Alphabet& alphabet, std::span<const Element> head,
                    const Histogram& histogram);

}  // namespace mpcmatch
