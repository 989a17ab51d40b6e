#include "common/base/memory_budget.h"

#include <unistd.h>

#include <algorithm>

#include "common/base/cgroup.h"

namespace mpcmatch {
namespace {

// Adds `bytes` to `counter` and gives the sum, unless that would pass `limit`.
std::optional<uint64_t> AddWithin(std::atomic<uint64_t>& counter, uint64_t bytes, uint64_t limit) {
  uint64_t before = counter;
  do {
    if (bytes > limit - before) return std::nullopt;
  } while (!counter.compare_exchange_weak(before, before + bytes));
  return before + bytes;
}

}  // namespace

absl::StatusOr<MemoryBudget::Reservation> MemoryBudget::Reserve(uint64_t bytes) {
  if (Take(bytes)) return Reservation(this, bytes);
  return absl::ResourceExhaustedError(Cat("the job needs ", FormatSize(bytes), " more than the ",
                                          FormatSize(used_), " in use, past the memory limit of ",
                                          FormatSize(limit_),
                                          "; raise --memory-limit, or add workers"));
}

std::optional<MemoryBudget::Reservation> MemoryBudget::ReserveSpare(Spare use, uint64_t bytes) {
  std::atomic<uint64_t>& share = spare_used_[static_cast<size_t>(use)];
  if (!AddWithin(share, bytes, spare_limit())) return std::nullopt;
  if (Take(bytes)) return Reservation(this, bytes, &share);
  share -= bytes;
  return std::nullopt;
}

bool MemoryBudget::Take(uint64_t bytes) {
  const std::optional<uint64_t> used = AddWithin(used_, bytes, limit_);
  if (!used) return false;
  uint64_t peak = peak_;
  while (peak < *used && !peak_.compare_exchange_weak(peak, *used)) continue;
  return true;
}

uint64_t DefaultMemoryLimit() {
  const uint64_t memory = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  return std::min(memory, OwnCgroupLimits().memory) / 2;
}

}  // namespace mpcmatch
