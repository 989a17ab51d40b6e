#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

#include "common/kernels/start_set.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Finds a piece of literals, `?` and sets on one machine by convolution, in O(log m) time for each
// byte whatever the text holds. It is exact: docs/algorithms.md bounds the rounding.
//
// Sets multiply the time by at most 129, and by 2 if there are only one or two different ones. A
// piece of more than 2^21 elements is matched in segments of that size, one after the other.
//
// Thread-safe. Making one costs a pass over the piece; the first Find transforms it. A matcher
// keeps at most 256 MiB, and at most 128 MiB more for each thread that is in Find at once.
class FftMatcher {
 public:
  // Both arguments outlive the matcher. REQUIRES: `piece` is not empty and has no `+`.
  FftMatcher(std::span<const Element> piece, const Alphabet& alphabet);
  ~FftMatcher();

  // The starts that one window settles. Find costs as much for fewer, so a caller that works
  // through a text in parts should give it a multiple of this many, plus the piece's size less one.
  size_t window_starts() const;

  // The starts at which the piece matches and ends within `text`. Breaks are bytes like any other.
  StartSet Find(std::string_view text) const;

 private:
  class Impl;
  std::unique_ptr<const Impl> impl_;
};

}  // namespace mpcmatch
