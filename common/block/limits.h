// Limits on the number of blocks, so that a slip in --block-size cannot fill the memory of a
// process or the inodes of a worker.
#pragma once

#include <cstdint>

#include "common/base/status.h"

namespace mpcmatch {

// The blocks of one text.
inline constexpr uint64_t kMaxBlocks = uint64_t{1} << 24;

// A block under this size costs more to keep track of than to search, and serves only to try the
// algorithms on many machines. A new text may have fewer of those.
inline constexpr uint64_t kTinyBlockSize = kKiB;
inline constexpr uint64_t kMaxTinyBlocks = uint64_t{1} << 20;

constexpr uint64_t MostBlocksOfNewText(uint64_t block_size) {
  return block_size < kTinyBlockSize ? kMaxTinyBlocks : kMaxBlocks;
}

// Refuses a text that would have more than `most` blocks.
inline absl::Status CheckBlockCount(uint64_t text_size, uint64_t block_size, uint64_t most) {
  if (text_size <= most * block_size) return absl::OkStatus();
  return absl::InvalidArgumentError(Cat("the text is past the limit of ", most, " blocks of ",
                                        FormatSize(block_size), "; use a larger --block-size"));
}

}  // namespace mpcmatch
