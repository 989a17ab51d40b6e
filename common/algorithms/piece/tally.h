#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "common/kernels/extent.h"
#include "common/kernels/fourier/fourier.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// What the passes of a convolution have shown of the starts in one machine's block. The machine
// that computes the score of a start turns it into a *verdict* of a few bytes, and sends that to
// the one that holds the start. Starts are positions in the whole text.
class Tally {
 public:
  virtual ~Tally() = default;

  virtual size_t verdict_size() const = 0;
  // Writes a verdict for each score. `threshold` is that of the pass's channel.
  virtual void Judge(std::span<const Complex> scores, double threshold, char* verdicts) const = 0;

  // Takes a verdict for each of `starts`. The first pass brings all that are possible, rising, and
  // a later one can only rule some out.
  virtual void Take(Extent starts, std::string_view verdicts, bool first_pass) = 0;
  // Counts what it now holds in the worker's memory, or ends the job.
  virtual Task<> EndWave(Machine& machine) = 0;
  // Whether one of `starts`, which are in the block, has not been ruled out.
  virtual bool HasAnyOf(Extent starts) const = 0;
};

}  // namespace mpcmatch
