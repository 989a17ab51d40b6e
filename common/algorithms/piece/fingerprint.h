#pragma once

#include "common/algorithms/core/matches.h"
#include "common/algorithms/core/query.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Finds a literal of any length by comparing hashes (Hajiaghayi et al., section 3). The piece may
// begin anywhere in the pattern.
//
// Rounds: 5, and one more for each further wave. Received by each machine: O(S). Work: linear.
// A job reports a false match with probability below 2^-40, and never misses one.
// REQUIRES: piece.is_literal().
Task<Matches> Fingerprint(Machine& machine, const Query& query, const Piece& piece);

}  // namespace mpcmatch
