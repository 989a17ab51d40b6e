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
  std::erase_if(matches, [this](const Match& match) {
    if (match.start < from_) return false;
    uint64_t& kept_until = kept_until_[match.pattern];
    if (match.start < kept_until) return true;
    kept_until = match.end;
    return false;
  });
  if (matches.empty() || matches.back().start < from_) return;
  cursor_.SkipPatternTo(matches.back().pattern, std::min(matches.back().end, end_));
}

}  // namespace mpcmatch
