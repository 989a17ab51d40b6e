// Run-length encoding of the text and of a piece (Hajiaghayi et al., section 5.1).
//
// The paper joins a block's last run to the first of the next block only. A run can cover any
// number of blocks, so here a scan over all of them joins it.
//
// Rounds: 2. Received by each machine: O(machines).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/algorithms/core/subquery.h"
#include "common/kernels/position_set.h"
#include "common/kernels/runs/run_index.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// A longest stretch of one letter in the whole text or piece.
struct LetterRun {
  uint64_t size() const { return end - begin; }

  uint64_t begin = 0;
  uint64_t end = 0;
  RunLetter letter = 0;
  bool plus = false;  // A `+` stands in it or at its end.
};

// What a scan needs to know of some consecutive blocks.
struct RunSummary {
  struct Edge {
    uint64_t size = 0;
    uint32_t letter = 0;
    uint32_t plus = 0;
  };

  uint64_t runs = 0;
  Edge first;
  Edge last;
};

// One machine's part of an encoding. It refers to the machine and the query.
struct RunEncoding {
  RunSummary whole;
  Extent owned;    // The numbers of the runs that begin in this block.
  Extent touched;  // The same, and that of a run which begins before the block and enters it.

  RunIndex index;
  MemoryBudget::Reservation memory;
  uint64_t origin = 0;                // Of the block, in the text or the piece.
  std::span<const Element> elements;  // Of the block, if this is a piece.
  RunSummary::Edge before;            // What other blocks add to the first run,
  RunSummary::Edge after;             // and to the last.
};

// Reads the runs of an encoding, which must outlive it. Rising order is the fastest.
class RunReader {
 public:
  explicit RunReader(const RunEncoding& encoding) : encoding_(encoding) {}

  // REQUIRES: `run` is in the encoding's `touched`.
  const LetterRun& operator[](uint64_t run) {
    if (run - first_ >= runs_.size()) Load(run);
    return runs_[run - first_];
  }

 private:
  void Load(uint64_t run);

  const RunEncoding& encoding_;
  uint64_t first_ = 0;
  std::vector<LetterRun> runs_;
  std::vector<BlockRun> decoded_;
};

// The runs of the folded text. Breaks make runs of kBreakLetter.
Task<RunEncoding> EncodeTextRuns(Machine& machine, const Subquery& query);

// The runs of `piece`, counted in elements from its beginning.
// REQUIRES: it holds literals and `+` only.
Task<RunEncoding> EncodePieceRuns(Machine& machine, const Subquery& query, const Piece& piece);

}  // namespace mpcmatch
