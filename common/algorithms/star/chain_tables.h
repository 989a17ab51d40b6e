#pragma once

#include <vector>

#include "common/algorithms/star/chain_follower.h"
#include "common/algorithms/star/star_overlap.h"
#include "common/mpc/task.h"

// Settles chains that cross blocks in a logarithmic number of rounds (Hajiaghayi et al., section
// 6.2).
//
// A chain can enter a block in only so many states: looking for a piece from the block's first
// byte, or from the end of a match that overhangs the boundary. Each machine tabulates what its own
// block makes of each. For `a*b*c`, a block `xbx` turns "looking for b" into "looking for c". Then
// each machine composes its table with that of the machine 1, 2, 4, ... further on, until the
// tables reach the end of the longest record.

namespace mpcmatch {

// What becomes of chains that enter a block, in that block and some that follow.
struct ChainTable {
  // What a machine holds for each piece: a state, its row, and the row in a message.
  static constexpr uint64_t kBytesPerPiece = 80;

  struct Row {
    ChainState entry;
    ChainState outcome;
  };

  // Takes `state` through the table. False if that has no row for it.
  bool Apply(ChainState& state) const;

  std::vector<Row> rows;
  MemoryBudget::Reservation memory;
};

// The states after each match of a piece that crosses the end of the block: at most one for each
// element, since an earliest end depends only on which element is next at the boundary.
std::vector<ChainState> OverhangingStates(const PieceSet& pieces, ChainFollower& follower);

// Gives the machine's table with every outcome settled, and settles `chains`, which leave its
// block. `overhanging` is from OverhangingStates.
//
// Rounds: 1 + log2 B, or 2 log2 B if a match of one piece can cross several boundaries, where the
// longest record touches B blocks. REQUIRES: reach.boundaries > 0.
Task<ChainTable> ComposeChainTables(Machine& machine, const PieceSet& pieces,
                                    const RecordReach& reach, const StarOverlap& overlap,
                                    std::vector<ChainState> overhanging,
                                    std::vector<Chain>& chains);

// One round. Takes what ComposeChainTables gave, and gives the rows of the next machine in which a
// chain finishes. Any other chain that leaves the block dies.
Task<ChainTable> FetchExits(Machine& machine, const RecordReach& reach, ChainTable own);

}  // namespace mpcmatch
