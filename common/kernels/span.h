#pragma once

#include <cstdint>

namespace mpcmatch {

// Where a match of a piece or of a pattern lies: its start, and the position after its last byte.
struct Span {
  uint64_t start = 0;
  uint64_t end = 0;

  friend bool operator==(const Span&, const Span&) = default;
};

}  // namespace mpcmatch
