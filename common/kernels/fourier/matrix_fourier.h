#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "common/kernels/fourier/fourier.h"

namespace mpcmatch {

// A long transform as many short ones (Cooley and Tukey), each of which fits a cache or a machine.
//
// Point i of a vector lies in row i / columns and column i % columns. Transforming every column and
// then every row leaves frequency `row + rows * column` at each place. A convolution does not mind
// that order: it transforms the columns, convolves the rows, and transforms the columns back.
//
// Thread-safe.
class MatrixFourier {
 public:
  // Lasts as long as the process. REQUIRES: both are powers of two.
  static const MatrixFourier& Of(size_t rows, size_t columns);

  size_t rows() const { return rows_; }
  size_t columns() const { return columns_; }
  size_t size() const { return rows_ * columns_; }

  // `strip` holds any number of whole columns, row by row.
  void TransformColumns(Direction direction, std::span<Complex> strip) const;

  // Applies the twiddle factors of `row` to its `points`, and transforms them.
  void TransformRow(size_t row, std::span<Complex> points) const;

  // TransformRow, a product with the same row of `filter`, and TransformRow backward. An
  // `addend` is the same row of a spectrum, which is added to the product.
  void ConvolveRow(size_t row, std::span<Complex> points, std::span<const Complex> filter,
                   std::span<const Complex> addend = {}) const;

  // RootOfUnity(k, size()), as a product of two roots. REQUIRES: k < size(), and rows() > 1.
  Complex Root(size_t k) const;

 private:
  MatrixFourier(size_t rows, size_t columns);

  void Twiddles(size_t row, std::span<Complex> out) const;

  size_t rows_;
  size_t columns_;
  std::vector<Complex> coarse_roots_;  // Of k = 0, columns, 2 * columns and so on.
  std::vector<Complex> fine_roots_;    // Of k < columns.
};

// Turns any part of the spectrum of a vector p of `size` points into a filter. With it, a vector t
// becomes the sums over j of t[k + j] * conj(p[j]).
void MakeCorrelationFilter(std::span<Complex> spectrum, size_t size);

}  // namespace mpcmatch
