#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "common/pattern/pattern.h"

namespace mpcmatch {

// What an automaton reads in one step: a byte, or kCodePointBase plus a code point beyond ASCII.
// In a text that is read as UTF-8, a byte of 0x80 or more is one that is in no valid character.
using Character = uint32_t;
inline constexpr Character kCodePointBase = 256;
inline constexpr char32_t kFirstNonAscii = 0x80;

struct CodeRange {
  char32_t first;
  char32_t last;

  friend auto operator<=>(const CodeRange&, const CodeRange&) = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const CodeRange& range) {
    return Hash::combine(std::move(hash), range.first, range.last);
  }
};

struct CharacterSet {
  // Code points below 0x80 become bytes. The ranges may overlap, and come in any order.
  static CharacterSet OfCodePoints(std::vector<CodeRange> ranges);

  bool Contains(Character character) const {
    return character < kCodePointBase ? bytes[character] : HasCodePoint(character - kCodePointBase);
  }
  bool HasCodePoint(char32_t code_point) const;
  bool HasNonAsciiByte() const { return (bytes >> kFirstNonAscii).any(); }

  // All other bytes, and all other code points.
  CharacterSet Inverse() const;

  CharacterSet& operator|=(const CharacterSet& other);
  friend bool operator==(const CharacterSet&, const CharacterSet&) = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const CharacterSet& set) {
    return Hash::combine(std::move(hash), set.bytes, set.code_points);
  }

  ByteSet bytes;
  std::vector<CodeRange> code_points;  // Beyond ASCII, rising, with a gap between each two.
};

ByteSet ByteRange(uint8_t first, uint8_t last);

// Calls `visit` for each of `bytes`, in rising order.
template <typename Visit>
void ForEachByte(const ByteSet& bytes, Visit visit) {
  for (size_t byte = bytes._Find_first(); byte < bytes.size(); byte = bytes._Find_next(byte)) {
    visit(static_cast<uint8_t>(byte));
  }
}

}  // namespace mpcmatch
