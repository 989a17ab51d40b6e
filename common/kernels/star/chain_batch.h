// Takes many chains through the pieces of a pattern side by side.
//
// In `abab…`, the chains of `a*b*a*b*…` never merge, so listing their ends takes a step for each
// start and each piece. No method is known that does much better: it is the problem of episode
// matching. But the steps can be cheap. For each different piece, a table says for each position
// where the next match ends, and a vector of chains takes its step with one gather.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/kernels/star/piece_set.h"

namespace mpcmatch {

// Used by one thread at a time.
class ChainBatch {
 public:
  // A chain looks for this piece from this offset on.
  struct Place {
    size_t piece;
    size_t offset;
  };

  // Both must outlive the batch.
  ChainBatch(const PieceSet& pieces, std::string_view text) : pieces_(pieces), text_(text) {}

  // Takes the chains that look for `piece` from `offsets`, which never fall, through matches that
  // end by `to`, and says where each has come. A chain stops after its pattern's last piece, or at
  // one that has no match; and all stop once they are too far apart for tables to pay.
  std::vector<Place> Follow(size_t piece, std::vector<uint32_t> offsets, size_t to);

 private:
  // For each offset from `begin` on, the end of the first match of a piece that starts there or
  // later.
  struct Table {
    size_t begin = 0;
    std::vector<uint32_t> ends;
  };

  const Table& TableFor(size_t piece, size_t first, size_t last, size_t to);
  void Fill(Table& table, size_t piece, size_t limit, size_t to);

  const PieceSet& pieces_;
  const std::string_view text_;
  absl::flat_hash_map<std::string_view, Table> tables_;  // By the elements of a piece.
  size_t entries_ = 0;
  std::vector<Span> found_;
};

// Replaces each of `offsets` by table[offset - begin].
void LookUpAll(std::span<uint32_t> offsets, const uint32_t* table, uint32_t begin);

}  // namespace mpcmatch
