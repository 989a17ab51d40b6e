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
        while (run + kStride <= most && AllPass(element + run, text + run)) run += kStride;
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
        while (run + kStride <= most && AllPass(element - run - kStride, text - run - kStride)) {
          run += kStride;
        }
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
    for (size_t& at = misses.compared; at < size && misses.count <= enough;) {
      // A short pattern is compared whole, since a branch on the count is hard to predict.
      const size_t end = std::min(at + kStride, size);
      if (end < size && AllPass(element + at, text + at)) at = end;
      for (; at < end; at += kWord) misses.count += MissesInWord(element + at, text + at, end - at);
    }
    return misses;
  }

 private:
  static constexpr size_t kWord = sizeof(uint64_t);
  static constexpr size_t kStride = 4 * kWord;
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

  // Whether kStride elements all pass their tests. The compiler's own vectors serve here, since a
  // call to a kernel would cost more than most runs do.
  bool AllPass(size_t element, const char* text) const {
    using Half = uint64_t __attribute__((vector_size(kStride / 2)));
    const auto half = [&](size_t offset) {
      Half bytes, masks, values;
      std::memcpy(&bytes, text + offset, sizeof bytes);
      std::memcpy(&masks, &masks_[element + offset + kWord], sizeof masks);
      std::memcpy(&values, &values_[element + offset + kWord], sizeof values);
      return (bytes & masks) ^ values;
    };
    const Half differences = half(0) | half(kStride / 2);
    return (differences[0] | differences[1]) == 0;
  }

  // Among the first `size` elements, or a word of them.
  size_t MissesInWord(size_t element, const char* text, size_t size) const {
    const uint64_t wanted = kLowBits >> (8 * (kWord - std::min(kWord, size)));
    const uint64_t differences = Differences(element, text);
    const uint64_t failed = (((differences & kSevenBits) + kSevenBits) | differences) >> 7 & wanted;
    size_t misses = failed * kLowBits >> 56;
    for (uint64_t sets = Word(values_, element) & ~Word(masks_, element) & wanted; sets != 0;
         sets &= sets - 1) {
      const size_t place = std::countr_zero(sets) / 8;
      if (IsInSet(element + place, text[place])) --misses;
    }
    return misses;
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
