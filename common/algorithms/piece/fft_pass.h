#pragma once

#include <cstdint>
#include <span>

#include "common/algorithms/convolution/grid_convolver.h"
#include "common/algorithms/piece/block_starts.h"
#include "common/algorithms/piece/fft_schedule.h"
#include "common/kernels/fourier/channels.h"

namespace mpcmatch {

// One machine's part in correlating one segment of a piece with windows of the text, in one
// channel. All windows lie on the same grid, so the segment is sent and transformed once, in the
// first wave.
class FftPass {
 public:
  // `segment` is an extent of the pattern. The references outlive the pass.
  FftPass(Machine& machine, const Subquery& query, const Piece& piece, const FftSchedule& schedule,
          Extent segment, const Channels& channels, size_t channel);

  // Four rounds, for the same `windows` on all machines. A piece's first pass adds to `starts`
  // those in the windows that pass the threshold; a later one removes those that do not.
  Task<> RunWave(std::span<const uint64_t> windows, BlockStarts& starts);

 private:
  // The steps between rounds. They return false for a malformed message.
  void SendInputs(std::span<const uint64_t> windows);
  bool AddVectors(std::span<const uint64_t> windows, Inbox inbox, GridConvolver& convolver);
  bool SendVerdicts(std::span<const uint64_t> windows, GridConvolver& convolver);
  bool TakeVerdicts(std::span<const uint64_t> windows, Inbox inbox, BlockStarts& starts) const;

  void SendSegment(Outgoing& out) const;
  bool TakeSegment(Incoming& in, const Channel& channel, std::span<Complex> share);
  void TakeWindow(Incoming& in, uint64_t window, const Channel& channel,
                  std::span<Complex> share) const;

  // The text that the segment meets in a window.
  Extent TextOf(uint64_t window) const;

  Machine& machine_;
  const MachineId self_;
  const Subquery& query_;
  const Piece& piece_;
  const FftSchedule& schedule_;
  const TransformGrid grid_;
  const Extent segment_;
  const Channels& channels_;
  const size_t channel_;

  bool first_wave_ = true;
  double threshold_ = 0;
  GridConvolver::Filter filter_;
};

}  // namespace mpcmatch
