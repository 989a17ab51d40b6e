// Gives each machine the text that follows its block, from however many blocks that takes. An
// overlap stops at the first break after the block, and at the end of the text.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "common/kernels/extent.h"
#include "common/kernels/folded_runs.h"
#include "common/mpc/machine.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// One round. The `size` bytes after the block, which is all that a machine receives.
Task<std::string> BytesAfterBlock(Machine& machine, size_t size);

// One round. Likewise the `size` bytes before the block, back to the last break.
Task<std::string> BytesBeforeBlock(Machine& machine, size_t size);

// Two rounds. The bytes of each of `extents`, wherever they lie in the text, breaks included. The
// caller bounds their size, and the number of machines that ask for one block.
Task<std::vector<std::string>> TextAt(Machine& machine, std::span<const Extent> extents);

// Three rounds. The last `count` runs of the block, of which the last goes on for as long as it
// does in the text, and `count - 1` more. Reads no more of a block than `count + 1` runs
// at each edge. A machine receives under 20 * count bytes, and machine 0 also 8 from everyone.
// REQUIRES: count > 0.
Task<FoldedRuns> RunsAroundBlockEnd(Machine& machine, const Alphabet& alphabet, size_t count);

}  // namespace mpcmatch
