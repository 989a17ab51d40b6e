// Finds a literal in linear time on any text, and with no table (Crochemore and Perrin, "Two-way
// string-matching"). The literal is cut in two at a *critical* place. The right part is compared
// first, and a mismatch in it moves the start on by as many bytes as were compared. If it matches,
// the left part is compared, and the start moves on by the literal's period.
//
// `aab` is cut into `aa` and `b`, so in `aaaaab` each start but the last costs one comparison.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "common/kernels/position_set.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Thread-safe.
class TwoWayMatcher {
 public:
  // `alphabet` and `elements` must outlive the matcher.
  // REQUIRES: `elements` are literals, at least one; `+` is ignored.
  TwoWayMatcher(const Alphabet& alphabet, std::span<const Element> elements);

  // The starts of the matches that lie in `text`. REQUIRES: it has room for one.
  PositionSet Find(std::string_view text) const;

 private:
  const Alphabet& alphabet_;
  const std::span<const Element> elements_;
  size_t cut_;      // The size of the left part.
  size_t shift_;    // How far the start moves once the right part has matched,
  size_t overlap_;  // and how many of the first elements are then known to match.
};

}  // namespace mpcmatch
