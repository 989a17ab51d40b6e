#include "common/base/memory_budget.h"

#include <unistd.h>

#include <algorithm>

#include <absl/strings/numbers.h>

#include "common/base/file.h"

namespace mpcmatch {

absl::StatusOr<MemoryBudget::Reservation> MemoryBudget::Reserve(uint64_t bytes) {
  uint64_t used = used_;
  do {
    if (bytes > limit_ - used) {
      return absl::ResourceExhaustedError(
          Cat("the job needs ", FormatSize(bytes), " more than the ", FormatSize(used),
              " in use, past the memory limit of ", FormatSize(limit_),
              "; raise --memory-limit, or add workers"));
    }
  } while (!used_.compare_exchange_weak(used, used + bytes));
  return Reservation(this, bytes);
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
