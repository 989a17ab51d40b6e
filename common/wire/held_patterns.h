// The rule by which a search selects records, such as "both `a` and `b`, and no `c`". A worker
// applies it to the records that lie inside a block, and the coordinator to those that cross
// blocks.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/pattern/pattern_set.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// The patterns that one record has been seen to hold.
class HeldPatterns {
 public:
  explicit HeldPatterns(const cluster::ReportOptions& options)
      : excluding_from_(options.excluding_from() > 0 ? options.excluding_from() : UINT32_MAX),
        needed_(options.needed_patterns()),
        strand_bit_(options.both_strands() ? 1 : 0) {}

  // Returns whether the match is the first of its pattern on its strand.
  bool Add(PatternId pattern) {
    if (pattern >= excluding_from_) return excluded_ = true;
    if (pattern >= seen_.size()) seen_.resize((pattern | 1) + 1);
    if (seen_[pattern]) return false;
    if (!seen_[pattern ^ strand_bit_]) held_.push_back(pattern);
    seen_[pattern] = true;
    return true;
  }

  // Whether it holds a pattern that it should not.
  bool excluded() const { return excluded_; }
  // Whether it holds what it should, and nothing that it should not.
  bool passes() const { return !excluded_ && held_.size() >= needed_; }
  // One strand of each pattern that it should hold and does, in no order.
  std::span<const PatternId> held() const { return held_; }

  void Clear() {
    for (const PatternId pattern : held_) seen_[pattern] = seen_[pattern ^ strand_bit_] = false;
    held_.clear();
    excluded_ = false;
  }

 private:
  const PatternId excluding_from_;
  const uint32_t needed_;
  const PatternId strand_bit_;  // The ids of a pattern's two strands differ only in this.

  bool excluded_ = false;
  std::vector<PatternId> held_;
  std::vector<bool> seen_;
};

}  // namespace mpcmatch
