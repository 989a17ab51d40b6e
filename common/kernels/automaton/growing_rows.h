// Writes out the beginning of what a tree matches as rows of sets of bytes. `ab(c|de)f+g` gives
// `abcf` and `abdef`, and there both are *closed*, since what follows is not known.
#pragma once

#include <cstddef>
#include <vector>

#include "common/pattern/expression.h"

namespace mpcmatch {

inline constexpr size_t kLongestFactor = 32;

struct GrowingRow {
  std::vector<ByteSet> sets;
  bool closed = false;
};
using GrowingRows = std::vector<GrowingRow>;

bool AllClosed(const GrowingRows& rows);

// Carries the open rows on through copies of `body`. Rows may be added, merged or closed, but
// whatever began with one of them and went on with those copies still begins with one.
void GrowByCopies(GrowingRows& rows, const Expression& body, Counts counts);

// The bytes that the characters of `set` are made of, or some more.
ByteSet BytesIn(const CharacterSet& set);

}  // namespace mpcmatch
