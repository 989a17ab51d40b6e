// Compares a piece that may lie on many machines with the text at a few starts.
#pragma once

#include <cstdint>
#include <vector>

#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// How many candidates CheckCandidates takes with a load of O(S). At least 8.
uint64_t MostCandidates(const Layout& layout, const Piece& piece);

// The `candidates` at which the first `depth` elements of the piece in every block of the pattern
// match. All machines pass the same ones and get the same.
//
// The text goes to the pattern, since a byte is half an element. Rounds: one for each 8 S bytes
// that a machine has to compare, or more if memory is short, and two for the verdicts; none without
// candidates.
// REQUIRES: !piece.has_plus, 0 < depth <= S, and the piece has room at each candidate.
Task<std::vector<uint64_t>> CheckCandidates(Machine& machine, const Subquery& query,
                                            const Piece& piece, std::vector<uint64_t> candidates,
                                            uint64_t depth);

}  // namespace mpcmatch
