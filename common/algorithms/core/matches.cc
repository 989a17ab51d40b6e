#include "common/algorithms/core/matches.h"

namespace mpcmatch {
namespace {

class EmptyCursor final : public MatchCursor {
 public:
  void Advance(uint64_t /*limit*/, std::vector<Match>& /*out*/) override {}
};

}  // namespace

uint64_t MatchCursor::Count(uint64_t limit) {
  thread_local std::vector<Match> scratch;
  scratch.clear();
  Advance(limit, scratch);
  return scratch.size();
}

Matches NoMatches() { return std::make_unique<EmptyCursor>(); }

}  // namespace mpcmatch
