#include "worker/overlap_filter.h"

#include <algorithm>

namespace mpcmatch {

OverlapFilter::OverlapFilter(const Machine& machine, MatchCursor& cursor)
    : cursor_(cursor),
      from_(machine.index() == 0 ? 0 : machine.begin() + machine.block().NextBreak(0)),
      end_(machine.end()) {
  cursor.SkipOverlapsFrom(from_);
}

void OverlapFilter::Apply(std::vector<Match>& matches) {
  PatternId pattern = 0;
  uint64_t* kept_until = nullptr;
  std::erase_if(matches, [&](const Match& match) {
    if (match.start < from_) return false;
    if (kept_until == nullptr || pattern != match.pattern) kept_until = &kept_until_[pattern = match.pattern];
    if (match.start < *kept_until) return true;
    *kept_until = match.end;
    return false;
  });
  if (kept_until != nullptr) cursor_.SkipPatternTo(pattern, std::min(*kept_until, end_));
}

}  // namespace mpcmatch
