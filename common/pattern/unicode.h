// Unicode's tables, from ICU. It is loaded when a pattern first needs it, since that takes longer
// than all of a small search. Thread-safe.
#pragma once

#include <string_view>
#include <vector>

#include "common/base/status.h"
#include "common/pattern/character_set.h"

namespace mpcmatch {

// The code points of a general category such as "Lu", or of a script such as "Greek".
// NOT_FOUND if there is none of that name.
absl::StatusOr<std::vector<CodeRange>> CodePointsOfProperty(std::string_view name);

// `ranges`, and all code points that simple case folding makes equal to one of them.
absl::StatusOr<std::vector<CodeRange>> WithOtherCases(std::vector<CodeRange> ranges);

}  // namespace mpcmatch
