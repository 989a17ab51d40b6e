// What the symbols of an alphabet say about the bytes of a text: how rarely each accepts one, and
// which bytes some of them tell apart.
#pragma once

#include <span>
#include <vector>

#include "common/block/block.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// By symbol: -log2 of the chance that it accepts a byte of a text with that `histogram`. So the
// bits of neighbouring elements add up, and `?` has none.
std::vector<double> BitsOfSymbols(const Alphabet& alphabet, const Histogram& histogram);

// The coarsest groups of bytes of which each of `symbols` accepts all or none. For `[ab]` and `b`
// those are a, b, and all other bytes.
std::vector<ByteSet> GroupsToldApart(const Alphabet& alphabet, std::span<const Symbol> symbols);

}  // namespace mpcmatch
