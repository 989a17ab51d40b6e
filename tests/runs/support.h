#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "common/kernels/position_set.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {

inline std::vector<uint64_t> ListPositions(const PositionSet& set) {
  std::vector<uint64_t> list;
  for (const uint64_t position : PositionWalk(set)) list.push_back(position);
  return list;
}

inline size_t CountRounds(const Counters& counters, std::string_view name) {
  return std::ranges::count(counters.rounds, name, &RoundStats::name);
}

}  // namespace mpcmatch::test
