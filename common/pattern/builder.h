#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "common/base/spool.h"
#include "common/pattern/parser.h"

namespace mpcmatch {

// Turns what a syntax reads into symbols, pieces and elements, and enforces the limits.
// With `reverse_complement` it complements; reversing is left to the caller.
class PatternBuilder {
 public:
  // Writes the elements to `elements`, or only checks them if that is null.
  PatternBuilder(const PatternOptions& options, Spool* elements);

  // The text bytes that `byte` stands for when it is written as itself: under `iupac`, a code.
  ByteSet BytesOf(uint8_t byte) const;
  // The text bytes that it stands for when it is written as an escape or in hex.
  ByteSet ExactBytesOf(uint8_t byte) const;

  // The symbols for those two. In the wildcard syntax, that of `?` is any byte.
  Symbol SymbolOf(uint8_t byte) const { return symbol_of_[byte]; }
  Symbol ExactSymbolOf(uint8_t byte) const;

  // REQUIRES: `bytes` is a union of results of BytesOf and ExactBytesOf, or the complement of one.
  absl::StatusOr<Symbol> SymbolFor(const ByteSet& bytes);

  // `count` copies of `symbol`, the last of them with `plus`.
  absl::Status Add(Symbol symbol, uint64_t count = 1, bool plus = false);
  // One element for each of `bytes`, each read as by SymbolOf.
  absl::Status AddBytes(std::string_view bytes);
  absl::Status AddStar();

  absl::StatusOr<PatternOutline> Finish();

 private:
  absl::Status Grow(uint64_t count);
  void Note(Symbol symbol);
  absl::Status ClosePiece();
  absl::Status Drain();

  const PatternOptions& options_;
  Spool* const elements_;
  Alphabet::FoldTable fold_;
  std::array<ByteSet, 256> group_;     // By folded byte: all that fold to it.
  std::array<Symbol, 256> symbol_of_;  // By byte of the pattern.
  std::vector<ByteSet> sets_;
  std::unordered_map<ByteSet, Symbol> symbols_;
  std::vector<Piece> pieces_;
  Piece piece_;
  uint64_t stars_ = 0;
  std::vector<Element> buffer_;
};

}  // namespace mpcmatch
