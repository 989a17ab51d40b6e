#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "common/kernels/scan/piece_matcher.h"
#include "common/kernels/star/piece_set.h"

namespace mpcmatch {

// Searches one text for any piece of a set. Knows nothing of records.
//
// Each piece has its own scanner, so many rare pieces would each read the whole text. Once that
// has cost more than an index of their keys does, it builds one, and scans only where it points.
// For the pieces of many patterns it does so from the start.
// Used by one thread at a time.
class PieceFinder {
 public:
  // Both must outlive the finder.
  PieceFinder(const PieceSet& pieces, std::string_view text) : pieces_(pieces), text_(text) {}

  // The first match of piece `k` that lies wholly in [from, to).
  // Quickest if `from` never falls for any one piece. REQUIRES: from <= to <= text.size().
  std::optional<Span> Find(size_t k, size_t from, size_t to);

  // So many pieces were found one after the other, and the last of them ends here.
  struct Leap {
    size_t pieces;
    size_t end;
  };
  // Finds piece `k` and the rest of its row in turn, as far as they fit in [from, to). Calls with
  // a rising `from` take constant time each, on average, unless matches of the piece overlap.
  // REQUIRES: calls whose ranges overlap have the same `to`.
  Leap FindRow(size_t k, size_t from, size_t to);

  // A position that no match of piece `k` from `from` on ends before: at least `from`, and the size
  // of the text if it is known to hold no such match.
  size_t NextPossible(size_t k, size_t from);

  PieceScanner& Scanner(size_t k);

  bool indexed() const { return index_.has_value(); }

 private:
  // The matches that taking one piece again and again gives from `from` on.
  struct Track {
    size_t from = 0;
    std::deque<Span> matches;
    bool complete = false;
  };

  std::optional<Span> FindNearby(size_t k, size_t from, size_t to) const;
  std::optional<Span> FindByIndex(size_t k, const PieceKeys::Key& key, size_t from, size_t to);
  std::optional<Span> Scan(size_t k, size_t from, size_t to);
  const PieceKeys::Key* IndexedKey(size_t k);
  std::optional<Extent> ReachOfPlus(size_t k, Extent key_starts, Extent range) const;

  const PieceSet& pieces_;
  const std::string_view text_;
  std::vector<std::optional<PieceScanner>> scanners_;  // As far as pieces have been asked for.
  std::map<size_t, Track> tracks_;                     // By the first piece of a row.
  uint64_t scanned_ = 0;
  const PieceKeys* keys_ = nullptr;  // Set with the index.
  std::optional<KeyIndex> index_;
};

}  // namespace mpcmatch
