#pragma once

#include <cstdint>
#include <span>

#include "common/kernels/extent.h"

namespace mpcmatch {

// Each segment of a dataset costs a search a job, so small ones are merged. This gives the first
// neighbours, among segments of these `sizes`, that are worth it, or an empty extent.
//
// They are if they have at most `largest` bytes together, and none has more than half of those. So
// a byte's segment at least doubles whenever it is copied, and between two full segments the small
// ones are about as many as the digits of a binary counter: 8 4 2 1 stays, and 8 4 2 1 1
// becomes 16.
Extent ChooseMerge(std::span<const uint64_t> sizes, uint64_t largest);

}  // namespace mpcmatch
