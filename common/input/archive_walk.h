#pragma once

#include <memory>

#include <absl/functional/function_ref.h>

#include "common/input/options.h"
#include "common/text/source.h"

namespace mpcmatch {

// Takes a file from an archive, or the fault of an archive inside it. An error ends the walk.
using MemberVisitor = absl::FunctionRef<absl::Status(absl::StatusOr<std::unique_ptr<Source>>)>;

// Visits the files in `archive` that the options take, decompressed if they say so, and in place of
// an archive among them the files in that. Fails if `archive` does, or if all that it holds is past
// one of the limits, which docs/input.md states. `packed_size` gives the bytes read from disk for
// it so far. REQUIRES: IsArchive(*archive).
absl::Status WalkArchive(std::unique_ptr<Source> archive, absl::FunctionRef<uint64_t()> packed_size,
                         const InputOptions& options, MemberVisitor visit);

}  // namespace mpcmatch
