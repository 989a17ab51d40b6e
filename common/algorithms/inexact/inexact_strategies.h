// The algorithms for patterns of one length with a tolerance: mismatches, edits, or circular
// records. None is in the paper, though the last is built from its convolution.
//
// In `inexact-scan` and `inexact-seeds`, each machine fetches an overlap and then searches its
// block by itself, with one of the filters of common/kernels/inexact/inexact_matcher.h. Rounds: 2,
// or 6 for circular records. Received by each machine: O(m). Exact.
#pragma once

#include "common/algorithms/core/strategy.h"

namespace mpcmatch {

extern const Strategy kInexactScanStrategy;
extern const Strategy kInexactSeedsStrategy;
extern const Strategy kInexactFftStrategy;

}  // namespace mpcmatch
