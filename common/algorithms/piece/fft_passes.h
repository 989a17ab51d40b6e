#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/algorithms/piece/fft_pass.h"

namespace mpcmatch {

// Two rounds. The different symbols of the piece from `first` on, rising, but not `?`.
Task<std::vector<Symbol>> SymbolsOfPiece(Machine& machine, const Subquery& query,
                                         const Piece& piece, Symbol first = 0);

// Correlates a piece with the whole text: one *pass* for each segment of the piece and each
// channel. A pass after the first skips the windows in which the tallies have no start left.
class FftPasses {
 public:
  // The references must outlive this.
  FftPasses(Machine& machine, const Subquery& query, const Piece& piece, const Channels& channels,
            Tally& tally)
      : context_{machine,  query, piece, FftSchedule::For(piece, machine.layout(), query),
                 channels, tally} {}

  // The passes for `part`, which is an extent of the pattern inside the piece, and may be empty.
  // Each takes six rounds for each wave, and unless it is the first, two before those. If a channel
  // is for literals, two more for each segment count them.
  Task<> Run(Extent part);

 private:
  Task<> PassOverAllWindows(FftPass& pass) const;
  Task<> PassOverLiveWindows(FftPass& pass);

  const FftPass::Context context_;
  bool begun_ = false;
  bool settled_ = false;  // No machine has a start left.
};

}  // namespace mpcmatch
