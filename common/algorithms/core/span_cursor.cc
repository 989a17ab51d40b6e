#include "common/algorithms/core/span_cursor.h"

namespace mpcmatch {
namespace {

class EmptyCursor final : public SpanCursor {
 public:
  void Advance(uint64_t /*limit*/, std::vector<Span>& /*out*/) override {}
};

}  // namespace

uint64_t SpanCursor::Count(uint64_t limit) {
  thread_local std::vector<Span> scratch;
  scratch.clear();
  Advance(limit, scratch);
  return scratch.size();
}

SpanCursorPtr NoMatches() { return std::make_unique<EmptyCursor>(); }

}  // namespace mpcmatch
