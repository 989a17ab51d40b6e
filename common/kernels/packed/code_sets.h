// What the elements of a pattern say about the codes of a packed text (packed_text.h).
#pragma once

#include <bit>
#include <cstdint>

#include "common/block/packed_text.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Bit c stands for the code c.
using CodeSet = uint8_t;
inline constexpr CodeSet kAllCodes = (1 << kBaseCodes) - 1;

// The codes of the bases that one symbol accepts.
struct SymbolCodes {
  static SymbolCodes Of(const Alphabet& alphabet, Symbol symbol);

  bool IsOneCode() const { return std::has_single_bit(any); }

  CodeSet any = 0;       // In either case, and in DNA or RNA.
  CodeSet capitals = 0;  // In DNA, and so is the next.
  CodeSet small = 0;
  // The bytes that it accepts although their codes are not in `any`, as `R` does an `R`.
  ByteSet strays;
};

}  // namespace mpcmatch
