#include "common/algorithms/piece/fft_schedule.h"

#include <algorithm>
#include <bit>

#include "common/kernels/fourier/channels.h"

namespace mpcmatch {
namespace {

// A window of 4 to 8 times the piece wastes at most a quarter of its points.
constexpr uint64_t kPiecesPerWindow = 4;
// Every machine walks the list of windows, which this keeps far shorter than a block.
constexpr uint64_t kWindowPointsPerMachine = 32;
// A window is made no smaller for a short piece, where setting one up would outweigh its transform,
constexpr uint64_t kMinWantedWindow = uint64_t{1} << 16;
// and no smaller than this for want of memory: the job then fails rather than crawl.
constexpr uint64_t kMinAffordedWindow = 256;

// With this many windows, a grid spends no more than a fifth of its time on the piece.
constexpr uint64_t kWindowsPerGrid = 2;

// A point of text is in one round's messages while the next round's arrive, and in part on its way.
constexpr uint64_t kWaveBytesPerTextPoint = 40;
// The pattern's filter is kept, and each machine works on its share of one vector.
constexpr uint64_t kWaveBytesPerFilterPoint = 36;

uint64_t CeilingOf(uint64_t dividend, uint64_t divisor) { return (dividend - 1) / divisor + 1; }

// The windows that each of so many `grids` can take at once.
uint64_t WindowsThatFit(uint64_t window_size, uint64_t grids, const Layout& layout,
                        const Subquery& query) {
  const TransformGrid grid(window_size, layout.machines() / grids);
  const uint64_t members = grid.members();
  const uint64_t memory = std::min(query.wave_memory / grids, query.machine_memory * members);
  const uint64_t messages = members * (members / grid.teams());
  const uint64_t fixed = window_size * kWaveBytesPerFilterPoint + 2 * messages * sizeof(Message);
  return memory < fixed ? 0 : (memory - fixed) / (window_size * kWaveBytesPerTextPoint);
}

// As many as make each a single team, if there are windows and memory for that.
uint64_t GridsFor(uint64_t window_size, uint64_t windows, const Layout& layout,
                  const Subquery& query) {
  // A machine that holds a block of the piece makes a copy for each grid.
  const uint64_t copies = query.machine_memory / (layout.block_size * sizeof(Element));
  uint64_t grids =
      std::min({CeilingOf(layout.machines(), TransformGrid::LargestSingleTeam(window_size)),
                CeilingOf(windows, kWindowsPerGrid), std::max<uint64_t>(1, copies)});
  while (grids > 1 && WindowsThatFit(window_size, grids, layout, query) < kWindowsPerGrid) {
    grids /= 2;
  }
  return grids;
}

}  // namespace

FftSchedule FftSchedule::For(const Piece& piece, const Layout& layout, const Subquery& query) {
  const uint64_t wanted = std::max({kPiecesPerWindow * piece.size,
                                    kWindowPointsPerMachine * layout.machines(), kMinWantedWindow});
  uint64_t size = std::bit_ceil(std::min({wanted, layout.text_size, kMaxExactWindow}));
  while (size > kMinAffordedWindow && WindowsThatFit(size, 1, layout, query) == 0) size /= 2;

  const uint64_t segments = size >= layout.text_size ? 1 : CeilingOf(piece.size, size / 2);
  const uint64_t segment_size = CeilingOf(piece.size, segments);
  const uint64_t windows = CeilingOf(StartsOf(piece, layout).size(), size - segment_size + 1);
  const uint64_t grids = GridsFor(size, windows, layout, query);
  const TransformGrid grid(size, layout.machines() / grids);
  // Keeps the load down if the grids have too few rows for all machines. Otherwise it is no limit.
  const uint64_t carried =
      6 * grid.members() * std::max<uint64_t>(layout.block_size, layout.machines());
  const uint64_t each = std::min(WindowsThatFit(size, grids, layout, query), carried / size);
  return {.first_grid = grid,
          .grids = grids,
          .segment_size = segment_size,
          .windows = windows,
          .windows_per_wave = grids * std::max<uint64_t>(1, each)};
}

}  // namespace mpcmatch
