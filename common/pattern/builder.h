#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "common/base/spool.h"
#include "common/pattern/parser.h"

namespace mpcmatch {

// Turns what a syntax reads into the symbols, pieces and elements of a PatternSet, one pattern
// after the other, and enforces the limits.
class PatternBuilder {
 public:
  // Only kCheck enforces the limits on all patterns together, so a caller checks first.
  enum class Mode { kCheck, kBuild };

  // `options` must outlive the builder.
  PatternBuilder(const PatternOptions& options, Mode mode);

  // With `minus`, the pattern is the reverse complement of what is added.
  void StartPattern(bool minus);

  // The text bytes that `byte` stands for when it is written as itself: under `iupac`, a code.
  ByteSet BytesOf(uint8_t byte) const;
  // The text bytes that it stands for when it is written as an escape or in hex.
  ByteSet ExactBytesOf(uint8_t byte) const;

  // The symbols for those two. In the wildcard syntax, that of `?` is any byte.
  Symbol SymbolOf(uint8_t byte) const { return symbol_of_[minus_][byte]; }
  Symbol ExactSymbolOf(uint8_t byte) const;

  // REQUIRES: `bytes` is a union of results of BytesOf and ExactBytesOf, or the complement of one.
  absl::StatusOr<Symbol> SymbolFor(const ByteSet& bytes);

  // `count` copies of `symbol`, the last of them with `plus`.
  absl::Status Add(Symbol symbol, uint64_t count = 1, bool plus = false);
  // One element for each of `bytes`, each read as by SymbolOf.
  absl::Status AddBytes(std::string_view bytes);
  absl::Status AddStar();

  absl::Status EndPattern();

  // REQUIRES: Mode::kBuild.
  absl::StatusOr<PatternSet> Finish() &&;

 private:
  absl::Status Grow(uint64_t count);
  void Note(Symbol symbol);
  absl::Status ClosePiece();
  absl::Status MakeRoom();
  absl::Status StoreElements();
  absl::Status StoreReversed(std::span<const Element> elements);

  const PatternOptions& options_;
  const bool builds_;
  Alphabet::FoldTable fold_;
  std::array<ByteSet, 256> group_;                      // By folded byte: all that fold to it.
  std::array<std::array<Symbol, 256>, 2> symbol_of_{};  // By strand, and byte of the pattern.
  std::vector<ByteSet> sets_;
  std::unordered_map<ByteSet, Symbol> symbols_;
  PatternSet set_;
  Spool elements_;
  uint64_t pattern_count_ = 0;
  uint64_t piece_count_ = 0;

  // Of the current pattern.
  bool minus_ = false;
  uint64_t stars_ = 0;
  std::vector<Piece> pieces_;
  Piece piece_;
  std::vector<Element> buffer_;      // Its latest elements.
  std::optional<Spool> unreversed_;  // On the minus strand, those that did not fit `buffer_`.
};

}  // namespace mpcmatch
