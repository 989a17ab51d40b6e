#pragma once

#include <cstdint>

namespace mpcmatch {

// The blocks of one text, so that a slip in --block-size cannot fill the coordinator's memory or
// the workers' inodes.
inline constexpr uint64_t kMaxBlocks = uint64_t{1} << 24;

}  // namespace mpcmatch
