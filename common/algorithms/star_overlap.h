// What a machine has to know of the text after its block in order to follow chains through it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "common/algorithms/query.h"
#include "common/kernels/seam.h"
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
  uint64_t memory() const { return bytes.size() + runs.size() * sizeof(FoldedRun); }

  std::string bytes;            // For pieces without `+`.
  std::vector<FoldedRun> runs;  // For pieces with `+`, whose runs may cover many blocks.
};

// One round, and log2(reach.boundaries) more if a piece has a `+`. Received by each machine: O(the
// longest piece). REQUIRES: no piece is longer than a block.
Task<StarOverlap> ExchangeStarOverlap(Machine& machine, const Query& query,
                                      std::span<const Piece> pieces, const RecordReach& reach);

// One round. Sends `payload` to the machine `distance` further on, if there is one, and gives what
// came from as far back, or nothing.
Task<std::string> ShiftPayload(Machine& machine, int64_t distance, std::string payload,
                               std::string_view name);

}  // namespace mpcmatch
