#pragma once

#include <cstddef>
#include <span>

#include "common/block/block.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

struct RatedExcerpt {
  size_t begin = 0;
  double bits = 0;  // An estimate of how much a match tells: the more, the rarer matches are.
};

// The `size` neighbouring elements that seem least likely to match a text of `histogram` by chance.
// Reads only a sample of `elements` if that holds a good excerpt.
// REQUIRES: 0 < size <= elements.size(), and no element has `+`.
RatedExcerpt MostSelectiveExcerpt(std::span<const Element> elements, size_t size,
                                  const Alphabet& alphabet, const Histogram& histogram);

}  // namespace mpcmatch
