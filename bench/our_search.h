// Runs a search as a worker does, but on the calling thread and on text that is already in memory.
// What is left is the planner, the compilation of the patterns and the algorithm, which is the work
// that a library such as Hyperscan does too.
#pragma once

#include <string_view>
#include <vector>

#include <absl/functional/function_ref.h>

#include "common/algorithms/core/match_cursor.h"
#include "common/base/status.h"
#include "common/pattern/pattern_set.h"

namespace mpcmatch::bench {

struct SearchOptions {
  bool lines = false;    // Otherwise the text is one record.
  bool overlaps = true;  // Otherwise only a match that crosses a block may overlap later ones.
};

using MatchSink = absl::FunctionRef<void(const std::vector<Match>&)>;

// Hands the matches to `take` in order, and returns the name of the algorithm that was chosen.
// Fails unless one algorithm takes all the patterns, and every machine is given them whole.
absl::StatusOr<std::string_view> ListMatches(const PatternSet& patterns, std::string_view text,
                                             const SearchOptions& options, MatchSink take);

}  // namespace mpcmatch::bench
