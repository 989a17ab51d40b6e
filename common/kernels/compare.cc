#include "common/kernels/compare.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

namespace mpcmatch {
namespace {

// A fixed length, which lets the compiler use vectors.
constexpr size_t kComparedAtOnce = 128;

// Whether each element is `?` or the very byte: enough for a match, and needing no table.
bool PlainlyEqual(const Element* elements, const char* text) {
  std::array<uint16_t, kComparedAtOnce> symbols;  // Without `+`, an element is its symbol.
  std::memcpy(symbols.data(), elements, sizeof symbols);
  uint16_t difference = 0;
  for (size_t i = 0; i < kComparedAtOnce; ++i) {
    const uint16_t solid = symbols[i] == kAnySymbol ? 0 : 0xffff;
    difference |= solid & (symbols[i] ^ static_cast<uint8_t>(text[i]));
  }
  return difference == 0;
}

}  // namespace

bool AcceptsAll(const Alphabet& alphabet, std::span<const Element> elements,
                std::string_view text) {
  for (size_t first = 0; first < elements.size(); first += kComparedAtOnce) {
    const size_t size = std::min(kComparedAtOnce, elements.size() - first);
    if (size == kComparedAtOnce && PlainlyEqual(&elements[first], &text[first])) continue;
    for (size_t i = first; i < first + size; ++i) {
      if (!alphabet.Accepts(elements[i].symbol(), text[i])) return false;
    }
  }
  return true;
}

}  // namespace mpcmatch
