#pragma once

#include <cstdint>
#include <map>

#include "common/algorithms/core/subquery.h"
#include "common/kernels/offset_list.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// For each piece that starts in a block, the offsets at which it does. Breaks count as bytes.
using Occurrences = std::map<uint32_t, OffsetList>;

uint64_t MemoryOf(const Occurrences& occurrences);

// Finds all pieces at once. A filter on their first bytes picks the candidate positions, and each
// finds its piece by a binary search over the pieces' different lengths, which looks fingerprints
// up in a dictionary that is spread over all machines.
//
// Rounds: 10 + 4 ceil(log2(d + 1)) for d different lengths.
// Received by each machine: O(S) in expectation; docs/algorithms/stars.md has the one exception.
// REQUIRES: ArePiecesPrefixFree.
Task<Occurrences> LocatePrefixFreePieces(Machine& machine, const Subquery& query);

}  // namespace mpcmatch
