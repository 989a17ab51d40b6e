#pragma once

#include "common/base/status.h"
#include "common/block/block.h"

namespace mpcmatch {

// Checks that all which a decoded block says about its text is true, as it is of a block from a
// BlockCutter. A checksum shows only that a block is as its sender made it, so one from a client
// needs this as well. `first` is for the block with which the text begins.
//
// The skip index is taken on trust, since checking it takes as long as making it. A false one does
// no more than hide text that its sender was free to leave out.
absl::Status AuditBlock(const Block& block, bool first);

}  // namespace mpcmatch
