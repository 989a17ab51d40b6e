#include "common/kernels/compare.h"

#include <algorithm>
#include <cstdint>

namespace mpcmatch {
namespace {

// A fixed length, which lets the compiler use vectors.
constexpr size_t kComparedAtOnce = 128;

// Whether each element is `?` or the very byte: enough for a match, and needing no table.
bool PlainlyEqual(const Element* elements, const char* text) {
  uint16_t difference = 0;
  for (size_t i = 0; i < kComparedAtOnce; ++i) {
    const uint16_t symbol = elements[i].symbol();
    const uint16_t byte = static_cast<uint8_t>(text[i]);
    difference |= symbol == kAnySymbol ? 0 : symbol ^ byte;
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
