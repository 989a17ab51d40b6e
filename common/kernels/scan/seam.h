#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <absl/functional/function_ref.h>

#include "common/kernels/folded_runs.h"
#include "common/kernels/scan/piece_matcher.h"
#include "common/kernels/scan/plus_matcher.h"

namespace mpcmatch {

// Finds the matches of one piece that start so near the end of a block that they may leave it.
// A scan of the block cannot see those, so the text on both sides of the boundary is put together:
//
//   block: ...GGGAA | TTCCC...    piece: GAATTC    seam: GGGAATTCCC
//
// A piece with `+` can reach any distance, but only over so many runs. Its seam is made of runs,
// and is never written out as bytes.
class Seam {
 public:
  // For a piece of fixed length. `before` ends at the position `boundary`, where `after` begins.
  // Only the bytes that a match can reach are used. `matcher` and the bytes must outlive the seam.
  Seam(const PieceMatcher& matcher, uint64_t boundary, const BlockText& before, std::string after);

  // For a piece whose matches touch at most `max_runs`.
  // REQUIRES: `runs` holds the byte before `boundary`.
  Seam(const PlusMatcher& matcher, size_t max_runs, uint64_t boundary, const FoldedRuns& runs);

  Seam(const Seam&) = delete;
  Seam& operator=(const Seam&) = delete;

  // A match that starts before this position ends inside the block.
  uint64_t begin() const { return begin_; }

  // Gives `take` the matches that start in [from, limit), in order. No stretch is empty.
  // REQUIRES: limit <= boundary.
  void ForEach(uint64_t from, uint64_t limit, absl::FunctionRef<void(const MatchStretch&)> take);

 private:
  uint64_t begin_ = 0;

  // A seam of bytes is joined and scanned only when it is read, since all machines hold one.
  const PieceMatcher* matcher_ = nullptr;
  BlockText before_;
  size_t reach_ = 0;  // Into `before_`.
  std::string text_;
  std::optional<PieceScanner> scanner_;

  std::vector<MatchStretch> stretches_;  // All matches in a seam of runs.
};

}  // namespace mpcmatch
