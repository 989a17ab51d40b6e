// What every step of subset matching works from: the sets, and the sizes that the memory allows.
#pragma once

#include <cstdint>

#include "common/algorithms/core/subquery.h"
#include "common/algorithms/runs/spread.h"
#include "common/kernels/runs/length_reduction.h"

namespace mpcmatch {

// The set at `position` holds `symbol`. Members come by position and then by symbol, once each.
struct SetMember {
  uint64_t position = 0;
  uint32_t symbol = 0;
};

struct SubsetProblem {
  uint64_t starts() const { return text.size - pattern.size + 1; }

  // The same on every machine.
  const LengthReducer& Reducer(const Machine& machine) const;

  const Subquery& query;
  const Spread<SetMember>& text;
  const Spread<SetMember>& pattern;
};

// The most buckets, a power of two, that the convolutions of a light instance may have.
uint64_t LargestLightRing(const Subquery& query);

// The largest span, a power of two, at which one convolution of an instance fits the memory.
uint64_t LargestHeavySpan(const Machine& machine, const Subquery& query);

// The memory for the trials of heavy instances that run at once.
uint64_t HeavyBatchMemory(const Machine& machine, const Subquery& query);

}  // namespace mpcmatch
