#pragma once

#include "common/algorithms/core/strategy.h"

// Finds any number of patterns of any kind in one pass over the text.
//
// A pattern of fixed length is an entry of one Dictionary, which each machine runs over its block
// and over an overlap as long as the longest of them (fixed_patterns.h). A pattern with `+` or `*`
// is a chain of pieces (chained_patterns.h): a second Dictionary says where each piece can be, and
// the chains that cross blocks are settled for all patterns at once by the tables of `star-dp`.
//
// Rounds: 1 for the patterns of fixed length, and one more than `star-dp` for the others.
// Received by each machine: O(the longest piece + the elements of the patterns with `+` or `*`).
// Exact, at every block size.

namespace mpcmatch {

extern const Strategy kDictionaryStrategy;

// What the overlap for a long pattern would cost all others in a dictionary.
enum class Burden { kNone, kTime, kTooMuchMemory };

Burden BurdenOnDictionary(std::span<const Piece> pattern, const Setting& setting);

}  // namespace mpcmatch
