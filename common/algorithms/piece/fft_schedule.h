#pragma once

#include <cstdint>

#include "common/algorithms/core/extents.h"
#include "common/algorithms/core/subquery.h"

namespace mpcmatch {

// How Fft cuts its work to fit the memory, the load bound and the error bound. All machines derive
// the same one.
struct FftSchedule {
  static FftSchedule For(const Piece& piece, const Layout& layout, const Subquery& query);

  uint64_t starts_per_window() const { return window_size - segment_size + 1; }
  // Some of the last window's may leave the piece no room.
  Extent StartsOfWindow(uint64_t window) const {
    return ExtentAt(window * starts_per_window(), starts_per_window());
  }

  uint64_t window_size = 1;   // The points of one transform.
  uint64_t segment_size = 1;  // The elements of the piece that one transform takes.
  uint64_t windows = 1;
  uint64_t windows_per_wave = 1;
};

}  // namespace mpcmatch
