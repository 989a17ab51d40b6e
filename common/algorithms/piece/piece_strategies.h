#pragma once

#include "common/algorithms/core/strategy.h"

// The algorithms for one piece, which is all of a pattern without `*`.

namespace mpcmatch {

extern const Strategy kCoverStrategy;
extern const Strategy kFingerprintStrategy;
extern const Strategy kFftStrategy;
extern const Strategy kRunsStrategy;

}  // namespace mpcmatch
