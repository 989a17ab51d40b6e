#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "common/kernels/extent.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// A text that is searched with a tolerance has so many readable bytes before it and after it, of
// any value, so that no word or vector has to be read in parts.
inline constexpr size_t kInexactPadding = 256;

// One pattern of a search with a tolerance, as it lies along the plus strand.
struct InexactPattern {
  // The elements that may differ, counted from the pattern's first.
  Extent Core() const { return {exact_front, size - exact_back}; }

  size_t begin = 0;  // Among the elements of all patterns.
  size_t size = 0;
  size_t exact_front = 0;
  size_t exact_back = 0;
};

// The patterns of such a search, numbered from 0. It only refers to them.
struct InexactPatterns {
  size_t size() const { return pieces.size(); }

  InexactPattern operator[](size_t number) const {
    const Piece& piece = pieces[number];
    return {piece.begin, piece.size, piece.minus ? tolerance.exact_suffix : tolerance.exact_prefix,
            piece.minus ? tolerance.exact_prefix : tolerance.exact_suffix};
  }

  std::span<const Element> ElementsOf(const InexactPattern& pattern) const {
    return elements.subspan(pattern.begin, pattern.size);
  }

  const Alphabet& alphabet;
  std::span<const Element> elements;
  std::span<const Piece> pieces;  // One for each pattern, and the tolerance suits them all.
  Tolerance tolerance;
};

// A place at which a filter could not rule out a match of the pattern with that number.
struct InexactCandidate {
  uint32_t start;
  uint32_t pattern;

  friend auto operator<=>(const InexactCandidate&, const InexactCandidate&) = default;
};

}  // namespace mpcmatch
