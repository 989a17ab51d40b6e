#include "coordinator/merge_policy.h"

#include <algorithm>

namespace mpcmatch {

Extent ChooseMerge(std::span<const uint64_t> sizes, uint64_t largest) {
  for (size_t begin = 0; begin < sizes.size(); ++begin) {
    Extent best;
    uint64_t total = 0;
    uint64_t greatest = 0;
    for (size_t i = begin; i < sizes.size() && (total += sizes[i]) <= largest; ++i) {
      greatest = std::max(greatest, sizes[i]);
      if (2 * greatest <= total) best = {begin, i + 1};
    }
    if (!best.empty()) return best;
  }
  return {};
}

}  // namespace mpcmatch
