#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <absl/functional/function_ref.h>

#include "common/algorithms/core/span_cursor.h"
#include "common/mpc/machine.h"
#include "common/pattern/pattern_set.h"

namespace mpcmatch {

// A match of one of a query's patterns, in positions of the whole text. One that runs across the
// origin of a circular record ends past that record, so `end` gives no more than its length.
struct Match {
  uint64_t start = 0;
  uint64_t end = 0;
  PatternId pattern = 0;
  uint32_t distance = 0;  // Its mismatches or edits.

  friend bool operator==(const Match&, const Match&) = default;
};

// The order of all results: by start, and then by pattern.
struct MatchOrder {
  bool operator()(const Match& left, const Match& right) const {
    return left.start != right.start ? left.start < right.start : left.pattern < right.pattern;
  }
};

// Takes so many more matches of a pattern.
using CountSink = absl::FunctionRef<void(PatternId pattern, uint64_t count)>;

// The matches of any number of patterns that start in one machine's block, in MatchOrder, produced
// as they are asked for. It may refer to its machine and its query, which outlive it, and it sends
// no messages.
//
// The cursor stands at a position, at first the beginning of the block. Every `limit` or `position`
// that it is given lies between that and the end of the block, and no `limit` is more than
// kCursorStep ahead.
class MatchCursor {
 public:
  virtual ~MatchCursor() = default;

  // Moves forward to `limit` at most, appends the matches that start on the way, and returns where
  // it now stands. It stops short only if it has appended about `max_matches`, and never between
  // two matches with the same start.
  virtual uint64_t Advance(uint64_t limit, size_t max_matches, std::vector<Match>& out) = 0;

  // Moves to `limit`, and gives `add` the number of matches that start on the way, in any parts.
  virtual void Count(uint64_t limit, CountSink add) = 0;

  // Moves to `position`, without looking for the matches on the way.
  virtual void SkipTo(uint64_t position) = 0;

  // Says that the caller has no use for the matches of `pattern` that start before `position`.
  // The cursor may give them all the same.
  virtual void SkipPatternTo(PatternId /*pattern*/, uint64_t /*position*/) {}

  // Likewise for each match from `position` on that overlaps the last one of its pattern which
  // starts there or later and is of use. REQUIRES: the cursor has not moved, and will not be told
  // to skip a match that is of use.
  virtual void SkipOverlapsFrom(uint64_t /*position*/) {}

  // The first `size` bytes of a match, if it is of one of the cursor's patterns and runs across the
  // origin of a circular record, and so does not lie in a row in the text.
  virtual std::optional<std::string> TextAcrossOrigin(const Match& /*match*/,
                                                      size_t /*size*/) const {
    return std::nullopt;
  }

  // How many of the starts that it has passed were ruled out by the block's skip index.
  virtual uint64_t SkippedBytes() const { return 0; }
};

using MatchCursorPtr = std::unique_ptr<MatchCursor>;

// The `spans` of one pattern, as its matches.
MatchCursorPtr MatchesOfPattern(const Machine& machine, PatternId pattern, SpanCursorPtr spans);

// The matches of all `cursors`, none of which has moved. No match is in two of them.
MatchCursorPtr MergeCursors(const Machine& machine, std::vector<MatchCursorPtr> cursors);

}  // namespace mpcmatch
