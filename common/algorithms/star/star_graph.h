#pragma once

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Finds a pattern of prefix-free literal pieces, of any total length (Hajiaghayi et al., section
// 6.3). At most one piece starts at each position. Fingerprints say which, each occurrence is
// linked to the next one of the following piece, and pointer jumping follows the links.
//
// Rounds: O(log d + log min(pieces, machines)), for pieces of d different lengths.
// Received by each machine: O(S) in expectation; docs/algorithms/stars.md has the one exception.
// A job gives a wrong answer with probability below 2^-40.
// REQUIRES: the pattern has a `*`, and ArePiecesPrefixFree.
Task<SpanCursorPtr> StarGraph(Machine& machine, const Subquery& query);

}  // namespace mpcmatch
