// Finds the instances of a wave of subset matching, and decides who solves each.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/algorithms/runs/subset_plan.h"

namespace mpcmatch {

// A light instance has at most this many times S members. At 4 bytes each, that is about what a
// machine would receive of the convolution that a heavy one takes.
inline constexpr uint64_t kLightInstanceBlocks = 16;

struct InstanceId {
  uint64_t key() const { return uint64_t{window} << 32 | symbol; }

  uint32_t window = 0;
  uint32_t symbol = 0;
};

// This machine's members of each instance of a wave, as rising positions from the beginning of the
// window's text or of the slice.
class InstanceParts {
 public:
  using BySymbol = absl::flat_hash_map<uint32_t, std::vector<uint32_t>>;

  InstanceParts(const SubsetProblem& problem, const SubsetWindows& windows, const SubsetWave& wave);

  // Empty for an instance of which this machine has no part.
  std::span<const uint32_t> Text(InstanceId id) const;
  std::span<const uint32_t> Pattern(InstanceId id) const;

  const absl::flat_hash_map<uint32_t, BySymbol>& text_by_window() const { return text_; }
  const BySymbol& pattern() const { return pattern_; }

 private:
  absl::flat_hash_map<uint32_t, BySymbol> text_;
  BySymbol pattern_;
};

// What some machines, or all, hold of an instance.
struct InstanceSize {
  uint64_t members() const { return uint64_t{text} + pattern; }

  InstanceId id;
  uint32_t text = 0;
  uint32_t pattern = 0;
  uint32_t first_member = 0;  // The first position in the slice, if pattern > 0.
};

struct LightRoute {
  InstanceId id;
  MachineId solver = 0;
};

// An instance that is in neither list fails everywhere, or has a symbol that the slice lacks.
struct InstanceRoutes {
  std::vector<LightRoute> light;    // Those of which this machine has a part.
  std::vector<InstanceSize> heavy;  // All, by window, and the same on every machine.
};

// Four rounds, or six if an instance is heavy. No solver is given more members than twice the
// average or twice the largest light instance.
Task<InstanceRoutes> RouteInstances(Machine& machine, const SubsetProblem& problem,
                                    const SubsetPlan& plan, const SubsetWave& wave,
                                    const InstanceParts& parts);

}  // namespace mpcmatch
