// Searches for each entry by itself, with a PieceScanner. That is the fastest way for a few, and it
// is near-linear for each entry on any text, so it is also the fallback for those with `?` or sets.
#pragma once

#include <memory>

#include "common/kernels/dictionary/entry_group.h"

namespace mpcmatch {

absl::StatusOr<std::unique_ptr<const EntryGroup>> CompileSeparateGroup(const EntryList& list,
                                                                       const GroupMembers& members);

}  // namespace mpcmatch
