// The fast path for a pattern with `*` that every machine holds. A cursor follows the chains that
// are settled inside its block, as they are asked for. Only the others take part in the rounds.
#pragma once

#include <cstdint>
#include <vector>

#include "common/algorithms/core/subquery.h"
#include "common/algorithms/star/chain_follower.h"
#include "common/algorithms/star/span_list.h"

namespace mpcmatch {

// All pieces, compiled once for each worker. REQUIRES: query.plan.whole_pattern.
const PieceSet& WholePieceSet(Machine& machine, const Subquery& query);

// The chains that start in a block and leave it. Their starts come after all others.
struct Departures {
  uint64_t first_start;       // Or the block's end, if there are none.
  std::vector<Chain> chains;  // By rising start; at most one for each element of the pattern.
  SpanList crossings;         // The matches of the first piece that cross the boundary.
};

// Reads the block's last record, from the end back to a chain that is settled inside the block.
Departures FindDepartures(const Machine& machine, const PieceSet& pieces, uint64_t break_after,
                          ChainFollower& follower);

// The matches that start in the block. `minimal` has the ends of the chains that left it.
Task<SpanCursorPtr> StarCursor(Machine& machine, const PieceSet& pieces, uint64_t break_after,
                               Departures departures, SpanList minimal);

}  // namespace mpcmatch
