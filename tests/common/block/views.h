// Blocks as strings that a test can compare.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/block/block_file.h"

namespace mpcmatch::test {

// The text of the blocks, with each break shown as '|'.
inline std::string WithBreaksShown(const std::vector<Block>& blocks) {
  std::string shown;
  for (const Block& block : blocks) {
    for (size_t i = 0; i < block.text.size(); ++i) {
      shown += block.NextBreak(i, i + 1) == i ? '|' : block.text[i];
    }
  }
  return shown;
}

inline std::string FileOf(const Block& block, BlockKey key) {
  BlockEncoder encoder(key, block);
  std::string file;
  for (const std::string_view part : encoder.Parts()) file += part;
  return file;
}

}  // namespace mpcmatch::test
