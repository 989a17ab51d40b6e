#pragma once

#include "common/algorithms/core/strategy.h"

// Finds any number of patterns that are kept as trees: those with ranges, alternatives or anchors.
//
// A pattern whose matches are no longer than a block needs only an overlap. For any other, each
// machine summarises its block as a map from the states that enter it to those that leave, and the
// maps are composed by doubling (border_scan.h), so a match may span any number of machines. Then
// each machine finds the matches that start in its block (kernels/automaton/automaton_scanner.h).
//
// Rounds: 2 with overlaps alone, and otherwise 5 + log2(the most blocks that a match can run
// through). Received by each machine: O(S) for the overlap, and O(exits^2) for each pattern in each
// round. Exact, at every block size.

namespace mpcmatch {

extern const Strategy kAutomatonStrategy;

}  // namespace mpcmatch
