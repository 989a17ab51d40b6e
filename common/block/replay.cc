#include "common/block/replay.h"

namespace mpcmatch {

absl::Status BlockReplay::Add(const Block& block) {
  const WholeText whole = block.text.Whole();
  size_t done = 0;
  for (size_t i = 0; i < block.labels.size(); ++i) {
    const size_t start = block.labels[i].start;
    // Only lines keep their breaks.
    const size_t end = block.lines || start == 0 ? start : start - 1;
    MPC_RETURN_IF_ERROR(Append(whole.bytes().substr(done, end - done)));
    if (++sections_ > skipped_) MPC_RETURN_IF_ERROR(sink_.StartSection(block.Name(i)));
    done = start;
  }
  return Append(whole.bytes().substr(done));
}

}  // namespace mpcmatch
