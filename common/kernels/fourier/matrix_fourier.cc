#include "common/kernels/fourier/matrix_fourier.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <map>
#include <mutex>
#include <utility>

#include "common/kernels/fourier/points.h"

namespace mpcmatch {
namespace {

// Columns are copied out together, so that each visit to a row uses one to four whole lines of the
// cache: as many as let the tile and its transform stay in the second cache.
constexpr size_t kMinTileColumns = 4;
constexpr size_t kMaxTileColumns = 16;
constexpr size_t kTilePoints = size_t{1} << 14;
// Up to this many rows, FFTW is faster on four columns side by side than on one.
constexpr size_t kMaxInterleavedRows = 64;
// Rows lie too far apart for the processor to see which comes next.
constexpr size_t kRowsFetchedAhead = 8;

// Two arrays of `size` points that belong to this thread until its next call.
std::array<std::span<Complex>, 2> FourierScratch(size_t size) {
  thread_local Points scratch;
  if (scratch.size() < 2 * size) scratch.resize(2 * size);
  return {std::span(scratch).first(size), std::span(scratch).subspan(size, size)};
}

// Transforms `groups` times kWidth neighbouring columns of a matrix whose rows lie `pitch` apart.
template <size_t kWidth>
void TransformTile(Direction direction, Complex* tile, size_t rows, size_t pitch, size_t groups) {
  // A line of padding: points a power of two apart would fight for one set of the cache.
  const size_t stride = rows * kWidth + 4;
  const auto [in, out] = FourierScratch(groups * stride);
  const auto for_each_cell = [&](std::span<Complex> scratch, auto copy) {
    for (size_t row = 0; row < rows; ++row) {
      const Complex* ahead = tile + std::min(row + kRowsFetchedAhead, rows - 1) * pitch;
      for (size_t i = 0; i < groups * kWidth; i += 4) __builtin_prefetch(ahead + i);
      for (size_t group = 0; group < groups; ++group) {
        copy(tile + row * pitch + group * kWidth, &scratch[group * stride + row * kWidth]);
      }
    }
  };
  constexpr size_t kBytes = kWidth * sizeof(Complex);
  for_each_cell(in, [](Complex* cell, Complex* copy) { std::memcpy(copy, cell, kBytes); });
  for (size_t group = 0; group < groups; ++group) {
    Fourier(direction, rows, &in[group * stride], &out[group * stride], kWidth);
  }
  for_each_cell(out, [](Complex* cell, Complex* copy) { std::memcpy(cell, copy, kBytes); });
}

}  // namespace

const MatrixFourier& MatrixFourier::Of(size_t rows, size_t columns) {
  // A batch asks for one shape again for each of its terms, on all threads.
  thread_local const MatrixFourier* last = nullptr;
  if (last != nullptr && last->rows_ == rows && last->columns_ == columns) return *last;
  static std::mutex mutex;
  static auto& known = *new std::map<std::pair<size_t, size_t>, MatrixFourier>;
  const std::lock_guard lock(mutex);
  const std::pair shape(rows, columns);
  if (!known.contains(shape)) known.emplace(shape, MatrixFourier(rows, columns));
  last = &known.at(shape);
  return *last;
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
    ScalePoints(out.first(group), Root(row * first), &out[first]);
  }
}

void MatrixFourier::TransformColumns(Direction direction, std::span<Complex> strip) const {
  if (rows_ == 1) return;
  const size_t width = strip.size() / rows_;
  const size_t step = std::clamp(kTilePoints / rows_, kMinTileColumns, kMaxTileColumns);
  for (size_t first = 0; first < width; first += step) {
    const size_t tile = std::min(step, width - first);
    if (rows_ <= kMaxInterleavedRows && tile % kMaxFourierWidth == 0) {
      TransformTile<kMaxFourierWidth>(direction, &strip[first], rows_, width,
                                      tile / kMaxFourierWidth);
    } else {
      TransformTile<1>(direction, &strip[first], rows_, width, tile);
    }
  }
}

void MatrixFourier::TransformRow(size_t row, std::span<Complex> points) const {
  const auto [twiddles, twiddled] = FourierScratch(columns_);
  if (row == 0) {
    std::ranges::copy(points, twiddled.begin());
  } else {
    Twiddles(row, twiddles);
    MultiplyPoints(points, twiddles.data(), twiddled.data());
  }
  Fourier(Direction::kForward, columns_, twiddled.data(), points.data());
}

void MatrixFourier::ConvolveRow(size_t row, std::span<Complex> points,
                                std::span<const Complex> filter,
                                std::span<const Complex> addend) const {
  const auto [twiddles, spectrum] = FourierScratch(columns_);
  if (row != 0) {
    Twiddles(row, twiddles);
    MultiplyPoints(points, twiddles.data(), points.data());
  }
  Fourier(Direction::kForward, columns_, points.data(), spectrum.data());
  MultiplyPoints(spectrum, filter.data(), spectrum.data());
  for (size_t i = 0; i < addend.size(); ++i) spectrum[i] += addend[i];
  Fourier(Direction::kBackward, columns_, spectrum.data(), points.data());
  if (row != 0) MultiplyByConjugates(points, twiddles.data(), points.data());
}

void MakeCorrelationFilter(std::span<Complex> spectrum, size_t size) {
  const double scale = 1.0 / size;
  for (Complex& point : spectrum) point = std::conj(point) * scale;
}

}  // namespace mpcmatch
