#pragma once

#include <vector>

#include "common/algorithms/core/match_cursor.h"
#include "common/algorithms/skip/required_grams.h"

namespace mpcmatch {

// Gives `matches`, but makes them skip the starts that the index of the machine's block rules out.
// REQUIRES: the block has an index, and each match has what one of `required` says. They must
// outlive the result.
MatchCursorPtr SkipByIndex(const Machine& machine, std::vector<const RequiredGrams*> required,
                           MatchCursorPtr matches);

}  // namespace mpcmatch
