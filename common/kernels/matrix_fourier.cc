#include "common/kernels/matrix_fourier.h"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <mutex>
#include <utility>

namespace mpcmatch {
namespace {

// Two arrays of `size` points that belong to this thread until its next call.
std::array<std::span<Complex>, 2> FourierScratch(size_t size) {
  thread_local std::vector<Complex> scratch;
  if (scratch.size() < 2 * size) scratch.resize(2 * size);
  return {std::span(scratch).first(size), std::span(scratch).subspan(size, size)};
}

}  // namespace

const MatrixFourier& MatrixFourier::Of(size_t rows, size_t columns) {
  static std::mutex mutex;
  static auto& known = *new std::map<std::pair<size_t, size_t>, MatrixFourier>;
  const std::lock_guard lock(mutex);
  const std::pair shape(rows, columns);
  if (!known.contains(shape)) known.emplace(shape, MatrixFourier(rows, columns));
  return known.at(shape);
}

MatrixFourier::MatrixFourier(size_t rows, size_t columns) : rows_(rows), columns_(columns) {
  if (rows == 1) return;  // Row 0 has no twiddle factors.
  for (size_t k = 0; k < rows; ++k) coarse_roots_.push_back(RootOfUnity(k, rows));
  for (size_t k = 0; k < columns; ++k) fine_roots_.push_back(RootOfUnity(k, size()));
}

Complex MatrixFourier::Root(size_t k) const {
  return Times(coarse_roots_[k >> std::countr_zero(columns_)], fine_roots_[k & (columns_ - 1)]);
}

void MatrixFourier::Twiddles(size_t row, std::span<Complex> out) const {
  // Products of two roots stay in the cache, as look-ups would not, and gather no error, as a
  // recurrence would.
  const size_t group = std::min<size_t>(64, columns_);
  for (size_t column = 0; column < group; ++column) out[column] = Root(row * column);
  for (size_t first = group; first < columns_; first += group) {
    const Complex root = Root(row * first);
    for (size_t i = 0; i < group; ++i) out[first + i] = Times(root, out[i]);
  }
}

void MatrixFourier::TransformColumns(Direction direction, std::span<Complex> strip) const {
  if (rows_ == 1) return;
  const size_t width = strip.size() / rows_;
  for (size_t first = 0; first < width;) {
    // Copied together, since points a power of two apart would fight for one set of the cache.
    const size_t tile = std::bit_floor(std::min(kMaxFourierWidth, width - first));
    const auto [in, out] = FourierScratch(rows_ * tile);
    for (size_t row = 0; row < rows_; ++row) {
      std::copy_n(&strip[row * width + first], tile, &in[row * tile]);
    }
    Fourier(direction, rows_, in.data(), out.data(), tile);
    for (size_t row = 0; row < rows_; ++row) {
      std::copy_n(&out[row * tile], tile, &strip[row * width + first]);
    }
    first += tile;
  }
}

void MatrixFourier::TransformRow(size_t row, std::span<Complex> points) const {
  const auto [twiddles, twiddled] = FourierScratch(columns_);
  if (row == 0) {
    std::ranges::copy(points, twiddled.begin());
  } else {
    Twiddles(row, twiddles);
    std::ranges::transform(points, twiddles, twiddled.begin(), Times);
  }
  Fourier(Direction::kForward, columns_, twiddled.data(), points.data());
}

void MatrixFourier::ConvolveRow(size_t row, std::span<Complex> points,
                                std::span<const Complex> filter) const {
  const auto [twiddles, spectrum] = FourierScratch(columns_);
  if (row != 0) {
    Twiddles(row, twiddles);
    for (size_t i = 0; i < columns_; ++i) points[i] = Times(points[i], twiddles[i]);
  }
  Fourier(Direction::kForward, columns_, points.data(), spectrum.data());
  for (size_t i = 0; i < columns_; ++i) spectrum[i] = Times(spectrum[i], filter[i]);
  Fourier(Direction::kBackward, columns_, spectrum.data(), points.data());
  if (row != 0) {
    for (size_t i = 0; i < columns_; ++i) points[i] = Times(points[i], std::conj(twiddles[i]));
  }
}

void MatrixFourier::MakeConvolutionFilter(std::span<Complex> spectrum) const {
  const double scale = 1.0 / size();
  for (Complex& point : spectrum) point *= scale;
}

void MatrixFourier::MakeCorrelationFilter(std::span<Complex> spectrum) const {
  const double scale = 1.0 / size();
  for (Complex& point : spectrum) point = std::conj(point) * scale;
}

}  // namespace mpcmatch
