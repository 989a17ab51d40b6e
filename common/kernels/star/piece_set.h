#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "common/kernels/scan/piece_matcher.h"
#include "common/kernels/scan/plus_matcher.h"
#include "common/kernels/star/piece_keys.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Consecutive pieces of one pattern, or all pieces of several. They are numbered from 0, and each
// is compiled when it is first needed. Thread-safe.
class PieceSet {
 public:
  // About what a set takes for each piece, with its key and once it is compiled.
  static constexpr uint64_t kBytesPerPiece = 1024;

  // `elements` begin with those of the first piece. All arguments must outlive the set.
  PieceSet(const Alphabet& alphabet, std::span<const Piece> pieces,
           std::span<const Element> elements, const Histogram& histogram, MemoryBudget& memory);

  size_t size() const { return pieces_.size(); }
  const Alphabet& alphabet() const { return alphabet_; }
  const Piece& piece(size_t k) const { return pieces_[k]; }
  std::span<const Element> ElementsOf(size_t k) const {
    return elements_.subspan(pieces_[k].begin - pieces_[0].begin, pieces_[k].size);
  }

  // Whether a chain that would look for piece `k` next has all pieces that the set has of its
  // pattern. REQUIRES: k <= size().
  bool IsPastEnd(size_t k) const { return k == size() || (k > 0 && pieces_[k - 1].last); }
  bool has_many_patterns() const { return has_many_patterns_; }

  // Pieces [first, end) are equal. Only long rows count; any other piece is a row of its own.
  struct Row {
    size_t first;
    size_t end;
  };
  Row RowOf(size_t k) const { return long_rows_.empty() ? Row{k, k + 1} : FindRow(k); }

  const PieceMatcher& Matcher(size_t k) const;
  // REQUIRES: the piece has a `+`.
  const PlusMatcher& RunMatcher(size_t k) const;
  // An error if the keys do not fit the memory.
  const absl::StatusOr<PieceKeys>& keys() const;
  // The piece whose literals the histogram makes the least likely.
  size_t Rarest() const;

  // The size of the longest piece without `+`.
  uint64_t max_fixed_size() const { return max_fixed_size_; }
  bool has_plus() const { return has_plus_; }

 private:
  template <typename T>
  struct Lazy {
    std::once_flag built;
    std::optional<T> value;
  };

  Row FindRow(size_t k) const;
  size_t FindRarest() const;

  const Alphabet& alphabet_;
  const std::span<const Piece> pieces_;
  const std::span<const Element> elements_;
  const Histogram& histogram_;
  MemoryBudget& memory_;
  std::vector<Row> long_rows_;
  uint64_t max_fixed_size_ = 0;
  bool has_plus_ = false;
  bool has_many_patterns_ = false;
  mutable std::vector<Lazy<PieceMatcher>> matchers_;
  mutable std::vector<Lazy<std::unique_ptr<const PlusMatcher>>> run_matchers_;
  mutable Lazy<absl::StatusOr<PieceKeys>> keys_;
  mutable Lazy<size_t> rarest_;
};

}  // namespace mpcmatch
