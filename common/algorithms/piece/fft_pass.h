#pragma once

#include <cstdint>
#include <span>

#include "common/algorithms/convolution/grid_convolver.h"
#include "common/algorithms/piece/fft_schedule.h"
#include "common/algorithms/piece/tally.h"
#include "common/kernels/fourier/channels.h"

namespace mpcmatch {

// One machine's part in correlating one segment of a piece with windows of the text, in one
// channel. All windows lie on the same grid, so the segment is sent and transformed once, in the
// first wave.
class FftPass {
 public:
  // What all passes for a piece share.
  struct Context {
    // Where in the machine's block the piece has room to start.
    Extent PossibleStarts() const { return ExtentOf(machine) & StartsOf(piece, machine.layout()); }

    Machine& machine;
    const Subquery& query;
    const Piece& piece;
    const FftSchedule schedule;
    const Channels& channels;
    Tally& tally;
  };

  // `segment` is an extent of the pattern, and `first` says that no pass came before this one.
  // `context` outlives the pass.
  FftPass(const Context& context, Extent segment, size_t channel, bool first);

  // Four rounds, for the same `windows` on all machines. Gives the tally the verdicts on their
  // starts.
  Task<> RunWave(std::span<const uint64_t> windows);

 private:
  // The steps between rounds. They return false for a malformed message.
  void SendInputs(std::span<const uint64_t> windows);
  bool AddVectors(std::span<const uint64_t> windows, Inbox inbox, GridConvolver& convolver);
  bool SendVerdicts(std::span<const uint64_t> windows, GridConvolver& convolver);
  bool TakeVerdicts(std::span<const uint64_t> windows, Inbox inbox) const;

  void SendSegment(Outgoing& out) const;
  bool TakeSegment(Incoming& in, const Channel& channel, std::span<Complex> share);
  void TakeWindow(Incoming& in, uint64_t window, const Channel& channel,
                  std::span<Complex> share) const;

  // The text that the segment meets in a window.
  Extent TextOf(uint64_t window) const;

  const Context& context_;
  Machine& machine_;
  const MachineId self_;
  const Subquery& query_;
  const Piece& piece_;
  const FftSchedule& schedule_;
  const TransformGrid grid_;
  const Extent segment_;
  const size_t channel_;
  const bool first_;

  bool first_wave_ = true;
  double threshold_ = 0;
  GridConvolver::Filter filter_;
};

}  // namespace mpcmatch
