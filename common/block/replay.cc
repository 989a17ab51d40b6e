#include "common/block/replay.h"

namespace mpcmatch {

absl::Status BlockReplay::Add(const Block& block) {
  size_t done = 0;
  for (size_t i = 0; i < block.labels.size(); ++i) {
    const size_t start = block.labels[i].start;
    // Only lines keep their breaks.
    const size_t end = block.lines || start == 0 ? start : start - 1;
    MPC_RETURN_IF_ERROR(Append(block.text.substr(done, end - done)));
    if (++sections_ > skipped_) MPC_RETURN_IF_ERROR(sink_.StartSection(block.Name(i)));
    done = start;
  }
  return Append(block.text.substr(done));
}

}  // namespace mpcmatch
