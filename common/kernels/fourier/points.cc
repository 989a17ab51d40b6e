#include "common/kernels/fourier/points.h"

#include <sys/mman.h>

#include <new>

namespace mpcmatch::internal {
namespace {

constexpr size_t kHugePageSize = size_t{2} << 20;

std::align_val_t PointAlignment(size_t bytes) {
  return std::align_val_t{bytes < kHugePageSize ? 64 : kHugePageSize};
}

}  // namespace

void* AllocatePoints(size_t bytes) {
  void* points = ::operator new(bytes, PointAlignment(bytes));
  // Only a hint: where it is refused, small pages serve.
  if (bytes >= kHugePageSize) madvise(points, bytes, MADV_HUGEPAGE);
  return points;
}

void FreePoints(void* points, size_t bytes) { ::operator delete(points, PointAlignment(bytes)); }

}  // namespace mpcmatch::internal
