#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "common/kernels/span.h"

namespace mpcmatch {

// The matches of one pattern that start in one machine's block, by rising start, produced as they
// are asked for. It may refer to its machine and its query, which outlive it, and it sends no
// messages.
//
// The caller moves through the block in steps of at most kCursorStep, which bounds its memory and
// lets it count lines while the text is still in the cache. Limits never fall.
class SpanCursor {
 public:
  virtual ~SpanCursor() = default;

  // Appends the matches that start before `limit` and have not been passed yet.
  // REQUIRES: the machine's begin() <= limit <= its end().
  virtual void Advance(uint64_t limit, std::vector<Span>& out) = 0;

  // Passes the same matches as Advance, and returns their number.
  virtual uint64_t Count(uint64_t limit);

  // Passes them too, in a step of any length. The default suits a cursor that counts without
  // searching or listing; any other overrides it.
  virtual void SkipTo(uint64_t limit) { Count(limit); }
};

using SpanCursorPtr = std::unique_ptr<SpanCursor>;

inline constexpr uint64_t kCursorStep = uint64_t{64} * 1024;

SpanCursorPtr NoMatches();

}  // namespace mpcmatch
