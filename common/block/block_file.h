// A block as it is stored and sent. docs/storage.md gives the layout.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/status.h"
#include "common/block/block.h"

namespace mpcmatch {

// Random, so that no two loads ever share one.
using TextId = uint64_t;

struct BlockKey {
  TextId text = 0;
  uint32_t index = 0;

  friend auto operator<=>(const BlockKey&, const BlockKey&) = default;
};

// Writes a block in the stored form, reading its text only when asked to. Not thread-safe.
class BlockEncoder {
 public:
  // `block` must outlive this.
  BlockEncoder(BlockKey key, const Block& block) : key_(key), block_(block) {}

  BlockKey key() const { return key_; }
  const Block& block() const { return block_; }

  // The file is these, end to end. Their size is a multiple of eight.
  std::array<std::string_view, 6> Parts();

  // The number of LF, if the block is of lines.
  uint32_t LineFeeds();

 private:
  void IndexLines();

  const BlockKey key_;
  const Block& block_;
  std::vector<uint32_t> line_index_;
  std::string header_;
};

// Returns a block that points into `file`, which is aligned to four bytes. A file that is damaged,
// or is not that of `key`, is a DATA_LOSS error.
absl::StatusOr<Block> DecodeBlock(BlockKey key, std::string_view file);

}  // namespace mpcmatch
