// The vector loops behind PackedText.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "common/block/packed_text.h"

namespace mpcmatch {

// One bit for each of 64 bytes.
struct ByteTraits {
  uint64_t low;
  uint64_t high;
  uint64_t small;  // It has kSmallLetterBit.
  uint64_t other;  // It is none of the bases, in either case.
};

// Fills `out` from the first 64 * out.size() bytes at `text`.
void ClassifyBytes(const char* text, const Bases& bases, std::span<ByteTraits> out);

// Writes the letter that `bases` has for the code at each of `size` positions from `from` on.
// It may write anything to the rest of `out`.
void SpellCodes(const PackedText& text, size_t from, size_t size, const Bases& bases,
                std::span<char> out);

}  // namespace mpcmatch
