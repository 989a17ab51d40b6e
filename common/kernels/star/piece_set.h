#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/kernels/scan/piece_matcher.h"
#include "common/kernels/scan/plus_matcher.h"
#include "common/kernels/star/gram_filter.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// For each piece, a gram that every match of it holds at a fixed offset. Equal grams share an id.
struct Anchors {
  static constexpr uint32_t kNone = UINT32_MAX;  // The piece has no literal to offer.
  struct Anchor {
    uint32_t id = kNone;
    uint32_t offset = 0;
  };

  std::vector<Anchor> of_piece;
  absl::flat_hash_map<uint64_t, uint32_t> id_of_hash;
  GramFilter filter;
};

// Consecutive pieces of a pattern, numbered from 0, each compiled when it is first needed.
// Thread-safe.
class PieceSet {
 public:
  // `elements` are those of `pieces`. All arguments must outlive the set.
  PieceSet(const Alphabet& alphabet, std::span<const Piece> pieces,
           std::span<const Element> elements, const Histogram& histogram, MemoryBudget& memory);

  size_t size() const { return pieces_.size(); }
  const Alphabet& alphabet() const { return alphabet_; }
  const Piece& piece(size_t k) const { return pieces_[k]; }
  std::span<const Element> ElementsOf(size_t k) const {
    return elements_.subspan(pieces_[k].begin - pieces_[0].begin, pieces_[k].size);
  }
  bool open_end() const { return pieces_.back().open_end; }

  // Pieces [first, end) are equal. Only long rows count; any other piece is a row of its own.
  struct Row {
    size_t first;
    size_t end;
  };
  Row RowOf(size_t k) const { return long_rows_.empty() ? Row{k, k + 1} : FindRow(k); }

  const PieceMatcher& Matcher(size_t k) const;
  // REQUIRES: the piece has a `+`.
  const PlusMatcher& RunMatcher(size_t k) const;
  const Anchors& anchors() const;
  // The piece that the histogram makes the least likely.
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
  Anchors ChooseAnchors() const;
  size_t FindRarest() const;

  const Alphabet& alphabet_;
  const std::span<const Piece> pieces_;
  const std::span<const Element> elements_;
  const Histogram& histogram_;
  MemoryBudget& memory_;
  std::vector<Row> long_rows_;
  uint64_t max_fixed_size_ = 0;
  bool has_plus_ = false;
  mutable std::vector<Lazy<PieceMatcher>> matchers_;
  mutable std::vector<Lazy<std::unique_ptr<const PlusMatcher>>> run_matchers_;
  mutable Lazy<Anchors> anchors_;
  mutable Lazy<size_t> rarest_;
};

}  // namespace mpcmatch
