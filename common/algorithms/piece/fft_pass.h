#pragma once

#include <cstdint>
#include <span>

#include "common/algorithms/convolution/grid_convolver.h"
#include "common/algorithms/piece/fft_schedule.h"
#include "common/algorithms/piece/tally.h"
#include "common/kernels/fourier/channels.h"

namespace mpcmatch {

// One machine's part in correlating one segment of a piece with windows of the text, in one
// channel. The segment is sent to each grid and transformed there once, in the first wave.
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

  // A part of the piece that one transform takes.
  struct Segment {
    Extent elements;  // Of the pattern.
    uint64_t literals = 0;
  };

  // `first` says that no pass came before this one. `context` outlives the pass.
  FftPass(const Context& context, const Segment& segment, size_t channel, bool first);

  // Six rounds, for the same `windows` on all machines. Gives the tally the verdicts on their
  // starts. REQUIRES: no wave is empty, or has more windows than the first.
  Task<> RunWave(std::span<const uint64_t> windows);

 private:
  // Calls `visit(window, grid)` in order. Each grid takes some neighbouring windows.
  template <typename Visit>
  void ForEachWindow(std::span<const uint64_t> windows, Visit visit) const;
  // Those that lie on this machine's grid.
  std::span<const uint64_t> OwnWindows(std::span<const uint64_t> windows) const;

  // The steps of a wave, in order. Those that return a bool return false for a malformed message.
  void SendInputs(std::span<const uint64_t> windows);
  void SendSegment(Outgoing& out) const;
  Task<> Correlate(std::span<const uint64_t> own_windows, Inbox inputs);
  bool TakeSegment(Incoming& in, std::span<Complex> share) const;
  void TakeWindow(Incoming& in, uint64_t window, std::span<Complex> share) const;
  void AddVerdicts(uint64_t window, std::span<const Complex> scores, Outgoing& out) const;
  bool TakeVerdicts(std::span<const uint64_t> windows, Inbox inbox) const;

  // The text that the segment meets in a window.
  Extent TextOf(uint64_t window) const;

  const Context& context_;
  Machine& machine_;
  const MachineId self_;
  const Subquery& query_;
  const Piece& piece_;
  const FftSchedule& schedule_;
  const uint64_t grid_index_;  // Of this machine's grid, which may be past those in use.
  const TransformGrid grid_;
  const Segment segment_;
  const size_t channel_;
  const bool first_;

  bool first_wave_ = true;
  uint64_t grids_ = 0;  // Those in use: no more than the first wave has windows.
  GridConvolver::Filter filter_;
};

}  // namespace mpcmatch
