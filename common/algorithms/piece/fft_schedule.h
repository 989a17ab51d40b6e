#pragma once

#include <cstdint>

#include "common/algorithms/convolution/transform_grid.h"
#include "common/algorithms/core/extents.h"
#include "common/algorithms/core/subquery.h"

namespace mpcmatch {

// How Fft cuts its work to fit the memory, the load bound and the error bound, and how it divides
// the machines. All machines derive the same one.
//
// Windows do not depend on each other, so the machines form several grids, which each take some of
// the windows of a wave. Messages stay within a grid, but each grid transforms the piece anew.
struct FftSchedule {
  static FftSchedule For(const Piece& piece, const Layout& layout, const Subquery& query);

  uint64_t window_size() const { return first_grid.size(); }
  uint64_t starts_per_window() const { return window_size() - segment_size + 1; }
  // Some of the last window's may leave the piece no room.
  Extent StartsOfWindow(uint64_t window) const {
    return ExtentAt(window * starts_per_window(), starts_per_window());
  }
  TransformGrid Grid(uint64_t index) const { return first_grid.At(index * first_grid.members()); }

  TransformGrid first_grid;  // For the points of one window.
  uint64_t grids = 1;
  uint64_t segment_size = 1;  // The elements of the piece that one transform takes.
  uint64_t windows = 1;
  uint64_t windows_per_wave = 1;
};

}  // namespace mpcmatch
