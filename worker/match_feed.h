#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/algorithms/core/match_cursor.h"
#include "common/base/cancellation.h"
#include "common/block/locator.h"
#include "mpcmatch/cluster/cluster.pb.h"
#include "worker/overlap_filter.h"

namespace mpcmatch {

// Gives the matches of one machine one at a time, which its cursor lists a step at a time. It
// chooses the length of the steps, and drops overlaps if the options say so. After a cancellation
// there seem to be no more matches.
//
// The positions that it is given are offsets in the block, and may lie past its end.
class MatchFeed {
 public:
  // The references must outlive this.
  MatchFeed(const Machine& machine, MatchCursor& cursor, const cluster::ReportOptions& options,
            const Cancellation& cancellation);

  // The next match if it starts before `limit`, and else null. It lasts until the next Peek.
  // `follower`, unless it is null, is moved over each step that is left behind on the way.
  const Match* Peek(size_t limit, Locator* follower = nullptr) {
    if (step_is_used_up() && !Refill(limit, follower)) return nullptr;
    return OffsetOf(matches_[next_]) < limit ? &matches_[next_] : nullptr;
  }
  // REQUIRES: Peek has given a match.
  void Pop() { ++next_; }

  // Drops the matches that start before `position`, and does not look for more of them.
  void SkipTo(size_t position) {
    const size_t first = next_;
    size_t next = first;
    while (next < matches_.size() && OffsetOf(matches_[next]) < position) ++next;
    next_ = next;
    wasted_ += next - first;
    if (begin_ + position > reached_) SkipCursorTo(position);
  }
  // Says that those of `pattern` are of no use. Peek may give them all the same.
  void SkipPatternTo(PatternId pattern, size_t position);

  // In place of all those: counts the matches of one more step, or returns false at the end.
  bool CountStep(CountSink add);

  size_t OffsetOf(const Match& match) const { return match.start - begin_; }
  // Whether the next Peek would have to search.
  bool step_is_used_up() const { return next_ == matches_.size(); }
  // With `count_settled`: the matches that it has counted and not given.
  uint64_t settled() const { return settled_; }

 private:
  // Returns whether it has found a match.
  [[gnu::noinline]] bool Refill(size_t limit, Locator* follower);
  uint64_t EndOfNextStep();
  [[gnu::noinline]] void SkipCursorTo(size_t position);

  const uint64_t begin_;
  const uint64_t end_;
  MatchCursor& cursor_;
  const bool counts_settled_;
  const Cancellation& cancellation_;
  std::optional<OverlapFilter> overlap_filter_;

  uint64_t reached_;  // By the cursor, in the whole text.
  uint64_t step_;
  std::vector<Match> matches_;  // Of the last step.
  size_t next_ = 0;             // The first of those that has not been taken.
  size_t wasted_ = 0;           // Those of them that were skipped.
  uint64_t settled_ = 0;
};

}  // namespace mpcmatch
