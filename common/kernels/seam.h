#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/kernels/piece_matcher.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// `length` bytes that all fold to `byte`.
struct FoldedRun {
  uint64_t byte : 8;
  uint64_t length : 56;
};

// The first `count` runs of `text`, or all if there are fewer.
std::vector<FoldedRun> LeadingRuns(const Alphabet& alphabet, std::string_view text, uint64_t count);

// Consecutive starts before a boundary whose matches have the same earliest end after it.
struct Crossing {
  uint64_t first_start;
  uint64_t last_start;
  uint64_t end;
};

// The text on both sides of a block boundary, in one piece of memory, for finding the matches that
// cross it. `before` ends at the position `boundary`.
class Seam {
 public:
  Seam(uint64_t boundary, std::string_view before, std::string_view after);

  // Takes the last `runs` runs of `before`, and cuts every run to `cap` bytes. That changes nothing
  // for a piece that cannot tell `cap` from more, and keeps the seam short where runs are long.
  Seam(uint64_t boundary, const Alphabet& alphabet, std::string_view before,
       std::span<const FoldedRun> after, uint64_t runs, uint64_t cap);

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
