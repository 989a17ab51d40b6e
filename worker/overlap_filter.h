#pragma once

#include <cstdint>
#include <vector>

#include "common/algorithms/core/match_cursor.h"
#include "common/kernels/sparse_table.h"

namespace mpcmatch {

// Drops the matches that overlap the last one kept of their pattern, in the records that begin in
// a machine's block. Of a record that comes from the block before, only the coordinator can tell.
class OverlapFilter {
 public:
  // Both must outlive the filter, and `cursor` has not moved.
  OverlapFilter(const Machine& machine, MatchCursor& cursor);

  // Takes all matches of the cursor, in order and in any parts.
  void Apply(std::vector<Match>& matches);

  // Whether a match that is kept here is kept by the coordinator too, and can overlap none in a
  // later block.
  bool IsSettled(const Match& match) const { return match.start >= from_ && match.end <= end_; }

 private:
  MatchCursor& cursor_;
  const uint64_t from_;
  const uint64_t end_;
  SparseTable<uint64_t> kept_until_;  // By pattern.
};

}  // namespace mpcmatch
