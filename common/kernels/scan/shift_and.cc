#include "common/kernels/scan/shift_and.h"

#include "common/kernels/scan/probes.h"

namespace mpcmatch {

ElementMasks::ElementMasks(const Alphabet& alphabet, std::span<const Element> elements)
    : words_((elements.size() + 63) / 64), rows_(256 * words_) {
  for (size_t j = 0; j < elements.size(); ++j) {
    for (const uint8_t byte : MembersOf(alphabet, elements[j].symbol())) {
      rows_[byte * words_ + j / 64] |= uint64_t{1} << (j % 64);
    }
  }
}

PositionSet ShiftAndMatcher::Find(std::string_view text) const {
  PositionSet starts;
  const size_t size = size_;
  const size_t words = masks_.words();
  // Bit j: the elements up to j match the bytes up to here.
  std::vector<uint64_t> state(words);
  size_t live = 1;  // The words from here on are zero, and no bit is about to move into them.
  for (size_t i = 0; i < text.size(); ++i) {
    const uint64_t* accepts = masks_.Row(text[i]);
    uint64_t carry = 1;
    for (size_t w = 0; w < live; ++w) {
      const uint64_t before = state[w];
      state[w] = (before << 1 | carry) & accepts[w];
      carry = before >> 63;
    }
    if (live < words && state[live - 1] >> 63 != 0) ++live;
    // Shrinking at every byte would cost more in mispredictions than it saves.
    while (i % 64 == 0 && live > 1 && (state[live - 1] | state[live - 2] >> 63) == 0) --live;
    if ((state.back() >> ((size - 1) % 64) & 1) != 0) starts.Add(i + 1 - size);
  }
  return starts;
}

}  // namespace mpcmatch
