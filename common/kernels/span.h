#pragma once

#include <cstdint>
#include <span>

namespace mpcmatch {

// Where a match of a piece or of a pattern lies: its start, and the position after its last byte.
struct Span {
  uint64_t start = 0;
  uint64_t end = 0;

  friend bool operator==(const Span&, const Span&) = default;
};

// Turns offsets in a text that begins at `base` into positions.
inline void MoveSpans(std::span<Span> spans, uint64_t base) {
  for (Span& span : spans) span = {base + span.start, base + span.end};
}

}  // namespace mpcmatch
