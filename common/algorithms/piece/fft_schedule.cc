#include "common/algorithms/piece/fft_schedule.h"

#include <algorithm>
#include <bit>

#include "common/algorithms/convolution/transform_grid.h"
#include "common/kernels/fourier/channels.h"

namespace mpcmatch {
namespace {

// A window of 4 to 8 times the piece wastes at most a quarter of its points.
constexpr uint64_t kPiecesPerWindow = 4;
// With 16 rows and columns for each machine, every message holds at least 256 points.
constexpr uint64_t kRowsPerMachine = 16;
// A window is made no smaller for a short piece, where setting one up would outweigh its transform,
constexpr uint64_t kMinWantedWindow = uint64_t{1} << 16;
// and no smaller than this for want of memory: the job then fails rather than crawl.
constexpr uint64_t kMinAffordedWindow = 256;

// A point of text is in one round's messages while the next round's arrive, and in part on its way.
constexpr uint64_t kWaveBytesPerTextPoint = 40;
// The pattern's filter is kept, and each machine works on its share of one vector.
constexpr uint64_t kWaveBytesPerFilterPoint = 36;

uint64_t CeilingOf(uint64_t dividend, uint64_t divisor) { return (dividend - 1) / divisor + 1; }

uint64_t WindowsThatFit(uint64_t window_size, const Layout& layout, const Subquery& query) {
  const uint64_t members = TransformGrid::MembersFor(window_size, layout.machines());
  const uint64_t memory = std::min(query.wave_memory / members, query.machine_memory) * members;
  const uint64_t fixed =
      window_size * kWaveBytesPerFilterPoint + 2 * members * members * sizeof(Message);
  return memory < fixed ? 0 : (memory - fixed) / (window_size * kWaveBytesPerTextPoint);
}

}  // namespace

FftSchedule FftSchedule::For(const Piece& piece, const Layout& layout, const Subquery& query) {
  const uint64_t side = kRowsPerMachine * std::min<uint64_t>(layout.machines(), 1 << 16);
  const uint64_t wanted = std::max({kPiecesPerWindow * piece.size, side * side, kMinWantedWindow});
  uint64_t size = std::bit_ceil(std::min({wanted, layout.text_size, kMaxExactWindow}));
  while (size > kMinAffordedWindow && WindowsThatFit(size, layout, query) == 0) size /= 2;

  FftSchedule schedule{.window_size = size};
  const uint64_t segments = size >= layout.text_size ? 1 : CeilingOf(piece.size, size / 2);
  schedule.segment_size = CeilingOf(piece.size, segments);
  schedule.windows = CeilingOf(StartsOf(piece, layout).size(), schedule.starts_per_window());
  // Keeps the load down if the grid has too few rows for all machines; otherwise all windows pass.
  const uint64_t members = TransformGrid::MembersFor(size, layout.machines());
  const uint64_t carried = 4 * members * std::max<uint64_t>(layout.block_size, layout.machines());
  schedule.windows_per_wave =
      std::max<uint64_t>(1, std::min(WindowsThatFit(size, layout, query), carried / size));
  return schedule;
}

}  // namespace mpcmatch
