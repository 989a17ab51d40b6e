// What a machine has to know of the text after its block in order to follow chains through it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>

#include "common/algorithms/core/subquery.h"
#include "common/kernels/folded_runs.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

struct RecordReach {
  uint64_t break_after;  // The first break at or after the end of the block, or the text's size.
  uint64_t boundaries;   // The most block boundaries that any one record crosses.
};

// Two rounds. Reads only the first record of each block.
Task<RecordReach> MeasureRecords(Machine& machine);

// The text after a block, as far as the record goes and a match that starts in the block can reach.
struct StarOverlap {
  uint64_t memory() const { return bytes.size() + runs.size() * (1 + sizeof(uint64_t)); }

  std::string bytes;  // For pieces without `+`.
  FoldedRuns runs;    // For pieces with `+`; they begin before the end of the block.
};

// The most that a machine keeps of an overlap for `pieces`, and of the messages that bring it.
inline uint64_t OverlapMemory(std::span<const Piece> pieces) {
  constexpr uint64_t kBytesPerRun = 40;
  uint64_t most = 0;
  for (const Piece& piece : pieces)
    most = std::max(most, piece.size * (piece.has_plus ? kBytesPerRun : 2));
  return most;
}

// One round, and three more if a piece has a `+`. Received by each machine: O(the longest piece).
Task<StarOverlap> ExchangeStarOverlap(Machine& machine, const Subquery& query,
                                      std::span<const Piece> pieces);

}  // namespace mpcmatch
