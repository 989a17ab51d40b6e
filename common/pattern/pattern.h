// A flat pattern: a row of elements, each of which accepts a set of bytes. This is the form that
// the algorithms of the paper take; what it cannot say stays a tree (expression.h).
#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "common/pattern/tolerance.h"

namespace mpcmatch {

using ByteSet = std::bitset<256>;

// What an element accepts: a literal byte (below 256), any byte, or one of the alphabet's sets.
using Symbol = uint16_t;
inline constexpr Symbol kAnySymbol = 256;
inline constexpr Symbol kFirstSetSymbol = 257;

inline constexpr uint64_t kMaxPatternSize = uint64_t{1} << 30;
inline constexpr uint64_t kMaxPatterns = 10'000'000;
inline constexpr uint64_t kMaxStars = 1'000'000;    // In one pattern.
inline constexpr uint64_t kMaxPieces = 20'000'000;  // In all patterns, on one strand.
inline constexpr uint64_t kMaxMixedPieceSize = 4096;
inline constexpr uint64_t kMaxSets = 32'000;  // Different ones; a symbol has 15 bits.

// One position of a pattern. It matches one byte, or with plus() one or more.
class Element {
 public:
  constexpr Element() = default;
  // REQUIRES: only a literal has `plus`.
  constexpr explicit Element(Symbol symbol, bool plus = false)
      : bits_(symbol | (plus ? kPlus : 0)) {}

  constexpr Symbol symbol() const { return bits_ & ~kPlus; }
  constexpr bool plus() const { return (bits_ & kPlus) != 0; }
  constexpr bool is_literal() const { return symbol() < kAnySymbol; }
  constexpr bool is_any() const { return symbol() == kAnySymbol; }

  friend constexpr bool operator==(Element, Element) = default;

 private:
  static constexpr uint16_t kPlus = 0x8000;
  uint16_t bits_ = 0;
};

// Elements are stored and sent as they lie in memory.
inline std::string_view AsBytes(std::span<const Element> elements) {
  return {reinterpret_cast<const char*>(elements.data()), elements.size_bytes()};
}

// REQUIRES: `bytes` is aligned.
inline std::span<const Element> AsElements(std::string_view bytes) {
  return {reinterpret_cast<const Element*>(bytes.data()), bytes.size() / sizeof(Element)};
}

// Gives symbols their meaning.
//
// Bytes that a search does not tell apart (`a` and `A` when case is ignored, `U` and `T` among
// nucleotides) fold to one of them. A literal is a folded byte and accepts all that fold to it, so
// an algorithm for literals works on folded text. A set holds all of such a group or none.
class Alphabet {
 public:
  using FoldTable = std::array<uint8_t, 256>;

  // Folds nothing.
  Alphabet();
  Alphabet(const FoldTable& fold, std::vector<ByteSet> sets);

  uint8_t Fold(uint8_t byte) const { return fold_[byte]; }
  const FoldTable& fold_table() const { return fold_; }
  // False when every byte folds to itself.
  bool folds() const { return folds_; }
  const std::vector<ByteSet>& sets() const { return sets_; }

  // Symbols run from 0 to symbol_count() - 1. Check one that came in a message against this.
  size_t symbol_count() const { return kFirstSetSymbol + sets_.size(); }

  bool Accepts(Symbol symbol, uint8_t byte) const {
    if (symbol < kAnySymbol) return fold_[byte] == symbol;
    return symbol == kAnySymbol || sets_[symbol - kFirstSetSymbol][byte];
  }
  ByteSet AcceptedBy(Symbol symbol) const;

 private:
  FoldTable fold_;
  bool folds_ = false;
  std::vector<ByteSet> sets_;
};

// The elements between two stars, or all of a pattern without one. Never empty.
struct Piece {
  uint64_t begin = 0;  // Index of its first element in the pattern.
  uint64_t size = 0;
  bool has_any = false;
  bool has_set = false;
  bool has_plus = false;
  // Set on a last piece that ends in a run of one literal with a `+` in it. The end of a match
  // then moves on to the end of that run in the record.
  bool open_end = false;
  bool last = false;   // Of its pattern.
  bool minus = false;  // Its pattern is the reverse complement of the one that was written.

  uint64_t end() const { return begin + size; }
  bool is_literal() const { return !has_any && !has_set && !has_plus; }
  // A mixed piece has at most kMaxMixedPieceSize elements.
  bool is_mixed() const { return has_plus && (has_any || has_set); }
};

// The number of elements in consecutive pieces. For those of one pattern, that is also the length
// of its shortest match. REQUIRES: there is a piece.
inline uint64_t SizeOf(std::span<const Piece> pieces) {
  return pieces.back().end() - pieces.front().begin;
}

// Whether the pattern that has these pieces is without `+` and `*`.
inline bool HasFixedLength(std::span<const Piece> pattern) {
  return pattern.size() == 1 && !pattern.front().has_plus;
}

// Whether `elements` are all of the kinds that `piece` declares. Check any that came in a message.
bool FitsPiece(std::span<const Element> elements, const Piece& piece, const Alphabet& alphabet);

// All that there is to a pattern besides its elements, or to several patterns in a row.
struct PatternOutline {
  Alphabet alphabet;
  std::vector<Piece> pieces;  // In order, with a star between each two of one pattern.
  Tolerance tolerance;

  uint64_t size() const { return SizeOf(pieces); }
};

// A whole pattern. Copies share the elements.
struct Pattern {
  PatternOutline outline;
  std::span<const Element> elements;
  std::shared_ptr<const void> storage;  // Keeps `elements` alive.

  std::span<const Element> ElementsOf(const Piece& piece) const {
    return elements.subspan(piece.begin, piece.size);
  }
};

}  // namespace mpcmatch
