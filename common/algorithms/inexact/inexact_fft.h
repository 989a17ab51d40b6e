// Counts the mismatches of one pattern at every start, by convolution across machines. It is the
// method of `fft` (Hajiaghayi et al., section 4) with other scores, after Fischer and Paterson: for
// one letter, write 1 where the text lacks it and 1 where the pattern has it. The correlation of
// the two is the number of that letter's mismatches at each start, and the sum over all letters is
// the distance. For AAC at AGT, the letter A gives 1 and the letter C gives 1.
//
// So the time depends neither on the limit K nor on the text, and hardly on the pattern's length.
// It is for long patterns on which seeds and scans fail, and under `auto` those get a try first.
#pragma once

#include "common/algorithms/core/match_cursor.h"
#include "common/algorithms/core/subquery.h"

namespace mpcmatch {

// About what the convolution takes for each start, as in common/kernels/inexact/costs.h.
inline constexpr double kConvolutionCycles = 150;
// A filter is tried first if in an ordinary text it would take no more than this for each start.
inline constexpr double kHopefulCycles = kConvolutionCycles / 4;

// Rounds: 10, and 8 more for each further pass; more for further waves. The core and each exact end
// take a pass for every two letters.
// Received by each machine: O(S). Work: O(n log(m + M)) for each pass.
// Exact: docs/algorithms/long-patterns.md bounds the rounding error.
// REQUIRES: the query has one pattern and no edits, allows anything to surround a match, and has
// the whole pattern if records are circular.
Task<MatchCursorPtr> InexactFft(Machine& machine, const Subquery& query);

}  // namespace mpcmatch
