#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "common/kernels/dictionary/table.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Compares elements with text, eight at a time in a machine word. Elements are named by their
// index, and up to seven bytes on either side of the text are read too.
//
// Most elements accept the bytes that have some value under some mask (see BitTest). Any other set
// has the mask 0 and the value 1, which no byte passes, and is then looked up by itself.
class WordComparer {
 public:
  // The arguments must outlive the comparer.
  static absl::StatusOr<WordComparer> Build(const Alphabet& alphabet,
                                            std::span<const Element> elements,
                                            MemoryBudget& memory);

  // How many elements from `element` on accept the bytes from `text` on, up to `most`.
  size_t RunForward(size_t element, const char* text, size_t most) const {
    for (size_t run = 0; run < most;) {
      const uint64_t differences = Differences(element + run, text + run);
      if (differences == 0) {
        run += kWord;
        continue;
      }
      run += std::countr_zero(differences) / 8;
      if (run < most && !IsInSet(element + run, text[run])) return run;
      ++run;
    }
    return most;
  }

  // The same for the elements before `element` and the bytes before `text`, from the last on.
  size_t RunBackward(size_t element, const char* text, size_t most) const {
    for (size_t run = 0; run < most;) {
      const uint64_t differences = Differences(element - run - kWord, text - run - kWord);
      if (differences == 0) {
        run += kWord;
        continue;
      }
      run += std::countl_zero(differences) / 8;
      if (run < most && !IsInSet(element - run - 1, *(text - run - 1))) return run;
      ++run;
    }
    return most;
  }

  struct Misses {
    size_t count = 0;
    size_t compared = 0;  // The elements that were looked at.
  };

  // Counts those of `size` elements that do not accept their byte, until there are over `enough`.
  Misses CountMisses(size_t element, const char* text, size_t size, size_t enough) const {
    Misses misses;
    for (size_t& at = misses.compared; at < size && misses.count <= enough; at += kWord) {
      const uint64_t wanted = kLowBits >> (8 * (kWord - std::min(kWord, size - at)));
      const uint64_t differences = Differences(element + at, text + at);
      const uint64_t failed = ((((differences & kSevenBits) + kSevenBits) | differences) >> 7);
      misses.count += (failed & wanted) * kLowBits >> 56;
      uint64_t sets = Word(values_, element + at) & ~Word(masks_, element + at) & wanted;
      for (; sets != 0; sets &= sets - 1) {
        const size_t place = at + std::countr_zero(sets) / 8;
        if (IsInSet(element + place, text[place])) --misses.count;
      }
    }
    return misses;
  }

 private:
  static constexpr size_t kWord = sizeof(uint64_t);
  static constexpr uint64_t kLowBits = 0x0101010101010101;
  static constexpr uint64_t kSevenBits = 0x7F * kLowBits;

  WordComparer(const Alphabet& alphabet, std::span<const Element> elements)
      : alphabet_(&alphabet), elements_(elements) {}

  static uint64_t Word(const void* bytes) {
    uint64_t word;
    std::memcpy(&word, bytes, sizeof word);
    return word;
  }
  static uint64_t Word(const Table<uint8_t>& table, size_t element) {
    return Word(&table[element + kWord]);
  }

  // Has a zero byte for each element that passes its test.
  uint64_t Differences(size_t element, const char* text) const {
    return (Word(text) & Word(masks_, element)) ^ Word(values_, element);
  }

  bool IsInSet(size_t element, char byte) const {
    const Symbol symbol = elements_[element].symbol();
    return masks_[element + kWord] == 0 && alphabet_->Accepts(symbol, byte);
  }

  const Alphabet* alphabet_;
  std::span<const Element> elements_;
  // By element, with a word to spare at either end.
  Table<uint8_t> masks_;
  Table<uint8_t> values_;
};

}  // namespace mpcmatch
