// Arrays of complex numbers, laid out and multiplied for speed.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "common/kernels/fourier/fourier.h"

namespace mpcmatch {
namespace internal {
void* AllocatePoints(size_t bytes);
void FreePoints(void* points, size_t bytes);
}  // namespace internal

// Aligns to a cache line, and puts a large array on huge pages: walking down the columns of a
// matrix would otherwise miss the TLB at every point.
template <typename T>
struct PointAllocator {
  using value_type = T;

  PointAllocator() = default;
  template <typename U>
  explicit PointAllocator(const PointAllocator<U>& /*other*/) {}

  T* allocate(size_t count) { return static_cast<T*>(internal::AllocatePoints(count * sizeof(T))); }
  void deallocate(T* points, size_t count) { internal::FreePoints(points, count * sizeof(T)); }

  friend bool operator==(PointAllocator, PointAllocator) = default;
};

using Points = std::vector<Complex, PointAllocator<Complex>>;

// out[i] = a[i] * b[i], a[i] * conj(b[i]), and a[i] * factor. `out` may be `a`.
void MultiplyPoints(std::span<const Complex> a, const Complex* b, Complex* out);
void MultiplyByConjugates(std::span<const Complex> a, const Complex* b, Complex* out);
void ScalePoints(std::span<const Complex> a, Complex factor, Complex* out);

}  // namespace mpcmatch
