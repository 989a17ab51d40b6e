// Blocks as strings that a test can compare.
#pragma once

#include <string>
#include <vector>

#include "tests/support/text.h"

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

}  // namespace mpcmatch::test
