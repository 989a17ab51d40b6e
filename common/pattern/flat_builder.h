#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "common/base/spool.h"
#include "common/pattern/options.h"
#include "common/pattern/pattern_set.h"
#include "common/pattern/term_sink.h"

namespace mpcmatch {

// Turns terms into the symbols, pieces and elements of a PatternSet, one pattern after the other,
// and enforces the limits. Where a term makes a pattern one that is not flat, it fails with
// UNIMPLEMENTED. In Mode::kCheck, the caller may then start that pattern again.
class FlatBuilder final : public TermSink {
 public:
  // Only kCheck enforces the limits on all patterns together, so a caller checks first.
  enum class Mode { kCheck, kBuild };

  // `options` must outlive the builder.
  FlatBuilder(const PatternOptions& options, Mode mode);

  // `minus` says that the pattern is for the minus strand. With `backwards`, it is made so here:
  // the terms are stored in the opposite order, and text is complemented.
  void StartPattern(bool minus, bool backwards);

  absl::Status AddText(std::string_view text) override;
  absl::Status AddBytes(const ByteSet& bytes, Counts counts) override;
  absl::Status AddExpression(Expression expression, Counts counts) override;
  absl::Status AddStar() override;

  absl::Status EndPattern();

  // Gives the next id to a pattern that is kept as a tree.
  absl::Status AddTree(const PatternTree& tree);

  // Writes each repeat only once where its pattern has more than `size` elements already, and cuts
  // short the one that takes it there. REQUIRES: Mode::kBuild.
  void CutRepeatsAfter(uint64_t size) { cut_after_ = size; }
  uint64_t elements_cut() const { return elements_cut_; }
  // In the patterns that have ended.
  uint64_t element_count() const { return element_count_; }

  // REQUIRES: Mode::kBuild.
  absl::StatusOr<PatternSet> Finish() &&;

 private:
  Symbol SymbolOf(uint8_t byte) const { return symbol_of_[backwards_][byte]; }
  absl::StatusOr<Symbol> SymbolFor(const ByteSet& bytes);
  absl::Status CountPattern();
  absl::Status Grow(uint64_t count);
  void Note(Symbol symbol);
  absl::Status ClosePiece();
  absl::Status MakeRoom();
  absl::Status StoreElements();
  absl::Status StoreReversed(std::span<const Element> elements);

  const PatternOptions& options_;
  const bool builds_;
  const bool folds_unicode_;
  Alphabet::FoldTable fold_;
  std::array<std::array<Symbol, 256>, 2> symbol_of_{};  // By strand, and byte of the pattern.
  std::vector<ByteSet> sets_;
  std::unordered_map<ByteSet, Symbol> symbols_;
  PatternSet set_;
  Spool elements_;
  uint64_t pattern_count_ = 0;
  uint64_t piece_count_ = 0;
  uint64_t element_count_ = 0;  // In the patterns that have ended.
  uint64_t tree_bytes_ = 0;
  uint64_t cut_after_ = kMaxPatternSize;
  uint64_t elements_cut_ = 0;

  // Of the current pattern.
  bool minus_ = false;
  bool backwards_ = false;
  uint64_t stars_ = 0;
  std::vector<Piece> pieces_;
  Piece piece_;
  std::vector<Element> buffer_;      // Its latest elements.
  std::optional<Spool> unreversed_;  // If it runs backwards, those that did not fit `buffer_`.
};

}  // namespace mpcmatch
