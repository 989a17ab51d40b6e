// Sets of positions as lists that a test can compare.
#pragma once

#include <cstdint>
#include <vector>

#include "common/kernels/position_set.h"

namespace mpcmatch::test {

inline std::vector<uint64_t> ListPositions(const PositionSet& set) {
  std::vector<uint64_t> list;
  for (const uint64_t position : PositionWalk(set)) list.push_back(position);
  return list;
}

}  // namespace mpcmatch::test
