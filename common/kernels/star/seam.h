#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/kernels/folded_runs.h"
#include "common/kernels/scan/piece_matcher.h"

namespace mpcmatch {

// Consecutive starts before a boundary whose matches have the same earliest end after it.
struct Crossing {
  uint64_t first_start;
  uint64_t last_start;
  uint64_t end;
};

// The text on both sides of a block boundary, in one piece of memory, for finding the matches that
// cross it.
class Seam {
 public:
  // `before` ends at the position `boundary`.
  Seam(uint64_t boundary, std::string_view before, std::string_view after);

  // Takes up to `count` of `runs` on each side, none before `floor`, and cuts each to `cap` bytes.
  // That changes nothing for a piece that cannot tell `cap` from more, and keeps the seam short
  // where runs are long. REQUIRES: `runs` holds the byte before `boundary`.
  Seam(uint64_t boundary, const FoldedRuns& runs, uint64_t floor, size_t count, uint64_t cap);

  // By rising start. A match takes up at most `reach` bytes of the seam on either side.
  std::vector<Crossing> Crossings(const PieceMatcher& matcher, uint64_t reach) const;

 private:
  // From `offset` on, the seam follows the text from `position` on. Before the boundary, the byte
  // at `offset` also stands for the `cut` ones that were left out in front of it.
  struct Stretch {
    size_t offset;
    uint64_t position;
    uint64_t cut;
  };

  const Stretch& StretchAt(size_t offset) const;

  std::string text_;
  size_t middle_ = 0;  // The boundary's offset.
  std::vector<Stretch> stretches_;
};

}  // namespace mpcmatch
