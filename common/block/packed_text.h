// DNA at two bits a base. A search then reads a quarter of the memory, and one vector holds eight
// times as many positions.
//
// Bits 1 and 2 of a byte are its *code*. They tell the four bases apart, in either case, and give U
// the code of T. Each of the two bits has a *plane*, with a bit for every position. Two lists of
// runs say the rest: where the letters are small, and where a byte is no base at all.
//
//   text         A C G T a c N N        small letters: 2 from position 4
//   low plane    0 1 1 0 0 1 1 1        other bytes:   2 `N` from position 6
//   high plane   0 0 1 1 0 0 1 1
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace mpcmatch {

inline constexpr size_t kBaseCodes = 4;
inline constexpr uint8_t kSmallLetterBit = 0x20;

constexpr uint8_t CodeOf(uint8_t byte) { return (byte >> 1) % kBaseCodes; }

// The capital letter of each code.
using Bases = std::array<uint8_t, kBaseCodes>;
inline constexpr Bases kDnaBases = {'A', 'C', 'T', 'G'};
inline constexpr Bases kRnaBases = {'A', 'C', 'U', 'G'};

// The positions from `start` on, all of one kind. A longer stretch takes several runs.
struct PackedRun {
  size_t end() const { return size_t{start} + size; }

  uint32_t start;
  uint16_t size;
  uint16_t byte;  // Zero in a run of small letters.
};

// A view of a packed text. Whoever made it keeps the memory alive.
struct PackedText {
  // The words of each plane: bit i of word w is for the position 64 w + i. The zeros at the end let
  // a vector of 512 bits be read from any position, and from 64 positions further on.
  static size_t PlaneWords(size_t size) { return (size + 511) / 512 * 8 + 16; }

  // The bits of a plane from `position` on.
  static uint64_t BitsAt(std::span<const uint64_t> plane, size_t position) {
    const uint64_t* const word = &plane[position / 64];
    // In two steps, since a shift by 64 is not defined.
    return word[0] >> position % 64 | word[1] << 1 << (63 - position % 64);
  }

  // Those of `runs` that hold a position in [from, limit).
  static std::span<const PackedRun> RunsIn(std::span<const PackedRun> runs, size_t from,
                                           size_t limit);

  // Writes the bytes from `from` on to all of `out`. REQUIRES: the text has so many.
  void Unpack(size_t from, std::span<char> out) const;

  // Whether the sizes and runs fit each other, as those of a file from elsewhere may not.
  bool IsSound() const;

  size_t size = 0;
  bool rna = false;
  std::span<const uint64_t> low;
  std::span<const uint64_t> high;
  // In each list the runs rise and do not overlap. A run of other bytes takes precedence.
  std::span<const PackedRun> small_letters;
  std::span<const PackedRun> other_bytes;
};

// Packs a text, and owns the result.
class TextPacker {
 public:
  // Gives nothing if the runs would be more than `most_runs`, and finds that out early.
  static std::optional<TextPacker> Pack(std::string_view text, size_t most_runs);

  PackedText packed() const { return {size_, rna_, low_, high_, small_letters_, other_bytes_}; }

 private:
  size_t size_ = 0;
  bool rna_ = false;
  std::vector<uint64_t> low_;
  std::vector<uint64_t> high_;
  std::vector<PackedRun> small_letters_;
  std::vector<PackedRun> other_bytes_;
};

}  // namespace mpcmatch
