// Finds a literal that is longer than a block, by Karp-Rabin fingerprints (Hajiaghayi et al.,
// section 3). No machine holds the whole literal, so they compare hashes instead: the hash of
// text[i, i + m) follows from those of the two prefixes that end at i and at i + m.
//
// With decimal digits for bytes and a number as its own hash, the text 31415 has the prefixes 3 and
// 3141, so the three digits from position 1 are 3141 - 3 * 1000 = 141. The next start drops the 1
// and takes in the 5, which is all that a machine needs to be sent for it.
#pragma once

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// The piece may have any length, and begin anywhere in the pattern.
//
// Rounds: 5, and one more for each further wave. Received by each machine: O(S). Work: linear.
// A job reports a false match with probability below 2^-40, and never misses one.
// REQUIRES: piece.is_literal().
Task<SpanCursorPtr> Fingerprint(Machine& machine, const Subquery& query, const Piece& piece);

}  // namespace mpcmatch
