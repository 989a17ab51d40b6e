// A text as its runs: the longest stretches of bytes that fold to the same one.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/pattern/pattern.h"

namespace mpcmatch {

// The end of the run that holds text[position].
size_t FoldedRunEnd(const Alphabet& alphabet, std::string_view text, size_t position);

// The start of the last `count` runs of `text`, or 0 if it has no more than that.
size_t StartOfLastRuns(const Alphabet& alphabet, std::string_view text, size_t count);

// The most runs that a match of `elements` can touch.
size_t MaxRunsInMatch(std::span<const Element> elements);

// Consecutive runs. Run i is `letters[i]` from position `bounds[i]` to `bounds[i + 1]`.
struct FoldedRuns {
  // The first `count` runs of `text`, or all if it has fewer. `text` begins at `position`.
  static FoldedRuns Of(const Alphabet& alphabet, std::string_view text, uint64_t position,
                       size_t count);

  size_t size() const { return letters.size(); }
  uint64_t Length(size_t run) const { return bounds[run + 1] - bounds[run]; }

  std::string letters;
  std::vector<uint64_t> bounds;  // One more than `letters`.
};

}  // namespace mpcmatch
