#include "common/algorithms/core/subquery.h"

#include <algorithm>

namespace mpcmatch {

std::span<const Element> Subquery::PatternBlock(const Machine& machine) const {
  if (plan.whole_pattern) {
    const uint64_t begin = std::min<uint64_t>(machine.begin(), whole_pattern.size());
    const uint64_t end = std::min<uint64_t>(machine.end(), whole_pattern.size());
    return whole_pattern.subspan(begin, end - begin);
  }
  const auto block = pattern_blocks.find(machine.index());
  return block == pattern_blocks.end() ? std::span<const Element>() : block->second;
}

void Subquery::SetMemory(uint64_t memory_limit, size_t workers) {
  // The other half is for other jobs, and for a worker with more than its share of the machines.
  machine_memory = memory_limit / 2;
  wave_memory = machine_memory * workers;
}

Subquery::SharedSlot& Subquery::Slot(std::type_index type, uint64_t key) const {
  const std::lock_guard lock(mutex_);
  return shared_[{type, key}];
}

}  // namespace mpcmatch
