#include "common/kernels/dictionary/table.h"

#include <sys/mman.h>

#include <memory>

namespace mpcmatch {

void PreferHugePages(void* memory, size_t size) {
  constexpr size_t kHugePage = size_t{2} << 20;
  if (std::align(kHugePage, kHugePage, memory, size) == nullptr) return;
  madvise(memory, size - size % kHugePage, MADV_HUGEPAGE);  // A refusal costs only speed.
}

}  // namespace mpcmatch
