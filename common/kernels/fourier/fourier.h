// Discrete Fourier transforms on one machine. This is all that the project asks of FFTW.
#pragma once

#include <complex>
#include <cstddef>

namespace mpcmatch {

using Complex = std::complex<double>;

// The product, without the checks for infinities that make operator* a library call.
inline Complex Times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

// exp(-2 pi i k / n), off by at most 2^-53.
Complex RootOfUnity(size_t k, size_t n);

enum class Direction { kForward, kBackward };

inline constexpr size_t kMaxFourierWidth = 4;

// out[k] = the sum of in[j] * RootOfUnity(j * k, size); backward, with the roots conjugated.
// Neither direction scales. With a `width`, transforms each column of `size` rows that wide.
// Thread-safe.
// REQUIRES: `size` and `width` are powers of two, the latter at most kMaxFourierWidth; the arrays
// are 16-byte aligned and do not overlap.
void Fourier(Direction direction, size_t size, const Complex* in, Complex* out, size_t width = 1);

}  // namespace mpcmatch
