#include "tests/support/text.h"

#include "common/block/cutter.h"

namespace mpcmatch::test {

std::vector<Block> Cut(const Text& text, uint64_t block_size) {
  std::vector<Block> blocks;
  BlockCutter cutter({block_size, text.lines}, [&](const Block& block) {
    blocks.push_back(block);
    return absl::OkStatus();
  });
  for (size_t i = 0; i < text.sections.size(); ++i) {
    cutter.StartSection(Cat("s", i)).IgnoreError();
    cutter.Append(text.sections[i]).IgnoreError();
  }
  cutter.Finish().IgnoreError();
  return blocks;
}

}  // namespace mpcmatch::test
