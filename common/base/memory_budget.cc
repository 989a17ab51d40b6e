#include "common/base/memory_budget.h"

#include <unistd.h>

#include <algorithm>

#include <absl/strings/numbers.h>

#include "common/base/file.h"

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
  uint64_t memory = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    const absl::StatusOr<std::string> text = ReadFile(path);
    uint64_t limit = 0;
    if (text.ok() && absl::SimpleAtoi(*text, &limit)) memory = std::min(memory, limit);
  }
  return memory / 2;
}

}  // namespace mpcmatch
