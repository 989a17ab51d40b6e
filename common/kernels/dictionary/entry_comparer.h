#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "common/pattern/pattern.h"

namespace mpcmatch {

// Compares elements with text. Unlike StartVerifier it keeps no table for them, which for millions
// of entries would double the memory. Takes no notice of `+`.
class EntryComparer {
 public:
  // `alphabet` must outlive the comparer.
  explicit EntryComparer(const Alphabet& alphabet)
      : alphabet_(alphabet), kept_bits_(alphabet.Fold(UINT8_MAX)) {
    for (uint8_t letter = 'a'; letter <= 'z'; ++letter) {
      if (alphabet.Fold(letter) != alphabet.Fold(letter - 'a' + 'A')) case_bit_ = 0;
    }
    for (int byte = 0; byte < 256; ++byte) {
      if (alphabet.Fold(byte) != (byte & kept_bits_)) kept_bits_ = UINT8_MAX;
    }
  }

  // How many of `elements`, from the first on, accept the bytes at `text`, which has room for all.
  size_t AcceptedPrefix(std::span<const Element> elements, const char* text) const {
    const size_t size = elements.size();
    if (size < kLanes) return AcceptedUpTo(elements, text, 0, size);
    for (size_t i = 0; i < size; i += kLanes) {
      const size_t first = std::min(i, size - kLanes);
      if (PlainlyAccept(&elements[first], text + first)) continue;
      const size_t accepted = AcceptedUpTo(elements, text, i, first + kLanes);
      if (accepted < first + kLanes) return accepted;
    }
    return size;
  }

 private:
  // The compiler's own vectors, since a call to a kernel would cost more than a short entry does.
  static constexpr size_t kLanes = 8;
  using ByteLanes = uint8_t __attribute__((vector_size(kLanes)));
  using SymbolLanes = int16_t __attribute__((vector_size(2 * kLanes)));

  // Whether each of kLanes elements is `?`, or its byte as the two usual ways of folding give it.
  bool PlainlyAccept(const Element* elements, const char* text) const {
    ByteLanes narrow;
    std::memcpy(&narrow, text, sizeof narrow);
    SymbolLanes bytes = __builtin_convertvector(narrow, SymbolLanes);
    bytes &= ~((bytes >= 'a') & (bytes <= 'z') & case_bit_);
    bytes &= kept_bits_;
    SymbolLanes symbols;
    std::memcpy(&symbols, elements, sizeof symbols);
    symbols &= INT16_MAX;  // The top bit is the `+`.
    const auto halves =
        std::bit_cast<std::array<int64_t, 2>>((symbols == bytes) | (symbols == kAnySymbol));
    return (halves[0] & halves[1]) == -1;
  }

  size_t AcceptedUpTo(std::span<const Element> elements, const char* text, size_t from,
                      size_t to) const {
    while (from < to && alphabet_.Accepts(elements[from].symbol(), text[from])) ++from;
    return from;
  }

  const Alphabet& alphabet_;
  int16_t kept_bits_;             // All of a byte's, unless folding just clears the others.
  int16_t case_bit_ = 'a' - 'A';  // Zero unless case is ignored.
};

}  // namespace mpcmatch
