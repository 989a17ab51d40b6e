#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "common/kernels/position_set.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// For each byte, a row of bits that says which elements accept it: the table of every bit-parallel
// automaton. Element j is bit j % 64 of word j / 64.
class ElementMasks {
 public:
  ElementMasks(const Alphabet& alphabet, std::span<const Element> elements);

  // The bytes that the table of so many elements takes.
  static uint64_t Memory(size_t elements) {
    return 256 * sizeof(uint64_t) * ((elements + 63) / 64);
  }

  size_t words() const { return words_; }
  const uint64_t* Row(uint8_t byte) const { return &rows_[byte * words_]; }

 private:
  size_t words_;
  std::vector<uint64_t> rows_;
};

// Finds a piece of m elements in at most m / 64 steps a byte (Baeza-Yates and Gonnet). Takes no
// notice of `+`. Thread-safe.
class ShiftAndMatcher {
 public:
  ShiftAndMatcher(const Alphabet& alphabet, std::span<const Element> elements)
      : masks_(alphabet, elements), size_(elements.size()) {}

  // The starts of the matches that lie in `text`. REQUIRES: it has room for one.
  PositionSet Find(std::string_view text) const;

 private:
  ElementMasks masks_;
  size_t size_;
};

}  // namespace mpcmatch
