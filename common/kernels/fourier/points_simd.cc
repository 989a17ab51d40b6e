#include "common/kernels/fourier/points.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/fourier/points_simd.cc"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {

// out[i] = a[i] * b[i * b_step], with the imaginary parts of b times `sign`.
// REQUIRES: `b_step` is 1, or 0 with four equal points at `b`.
void MultiplyAll(const Complex* a, const Complex* b, size_t b_step, double sign, size_t size,
                 Complex* out) {
  size_t i = 0;
#if HWY_TARGET != HWY_SCALAR  // Whose one lane cannot hold a point.
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<double, 8> d;
  const size_t points = hn::Lanes(d) / 2;
  const auto signs = hn::OddEven(hn::Set(d, sign), hn::Set(d, -sign));
  for (; i + points <= size; i += points) {
    const auto x = hn::LoadU(d, reinterpret_cast<const double*>(a + i));
    const auto y = hn::LoadU(d, reinterpret_cast<const double*>(b + i * b_step));
    const auto crossed = hn::Mul(hn::Shuffle01(x), hn::Mul(hn::DupOdd(y), signs));
    hn::StoreU(hn::MulAdd(x, hn::DupEven(y), crossed), d, reinterpret_cast<double*>(out + i));
  }
#endif
  for (; i < size; ++i) out[i] = Times(a[i], {b[i * b_step].real(), sign * b[i * b_step].imag()});
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(MultiplyAll);

void MultiplyPoints(std::span<const Complex> a, const Complex* b, Complex* out) {
  HWY_DYNAMIC_DISPATCH(MultiplyAll)(a.data(), b, 1, 1, a.size(), out);
}

void MultiplyByConjugates(std::span<const Complex> a, const Complex* b, Complex* out) {
  HWY_DYNAMIC_DISPATCH(MultiplyAll)(a.data(), b, 1, -1, a.size(), out);
}

void ScalePoints(std::span<const Complex> a, Complex factor, Complex* out) {
  const Complex factors[] = {factor, factor, factor, factor};
  HWY_DYNAMIC_DISPATCH(MultiplyAll)(a.data(), factors, 0, 1, a.size(), out);
}

}  // namespace mpcmatch
#endif
