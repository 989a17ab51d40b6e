// Runs the reductions behind `runs` apart from any text of bytes.
#pragma once

#include <algorithm>
#include <functional>
#include <string_view>
#include <vector>

#include <gtest/gtest.h>

#include "tests/common/kernels/positions.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {

inline size_t CountRounds(const Counters& counters, std::string_view name) {
  return std::ranges::count(counters.rounds, name, &RoundStats::name);
}

struct Starts {
  std::vector<uint64_t> list;
  Counters counters;
};

// An uneven part of `size` positions: the first machines of many get none.
inline Extent UnevenPart(const Machine& machine, uint64_t size) {
  const auto border = [&](uint64_t i) { return size * i * i / machine.count() / machine.count(); };
  return {border(machine.index()), border(machine.index() + 1)};
}

using StartsProgram = std::function<Task<PositionSet>(Machine&, const Subquery&)>;

inline Starts RunForStarts(size_t machines, const Simulation& simulation,
                           const StartsProgram& program) {
  Subquery query;
  query.seed = {simulation.seed, 2, 3, 4};
  query.SetMemory(simulation.memory_limit, std::min(simulation.workers, machines));
  std::vector<PositionSet> found(machines);
  const auto counters = RunMachines(machines, simulation, [&](Machine& machine) -> Task<> {
    found[machine.index()] = co_await program(machine, query);
  });
  EXPECT_TRUE(counters.ok()) << counters.status();
  PositionSet all;
  for (const PositionSet& part : found) all.Add(part);
  return {ListPositions(all), counters.value_or(Counters())};
}

}  // namespace mpcmatch::test
