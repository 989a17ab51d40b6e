#pragma once

#include "coordinator/segment_search.h"

namespace mpcmatch {

// Runs the StreamWriter of the search's call, cuts what it writes into segments, and searches each
// while the next one is being written.
absl::Status SearchStream(SegmentSearch& search);

}  // namespace mpcmatch
