#include "common/kernels/runs/length_reduction.h"

#include <algorithm>
#include <cmath>
#include <random>

namespace mpcmatch {

LengthReducer::LengthReducer(const std::array<uint64_t, 4>& seed, double starts) {
  constexpr size_t kCertaintyBits = 41;
  const auto halves = std::bit_cast<std::array<uint32_t, 8>>(seed);
  std::seed_seq sequence(halves.begin(), halves.end());
  multipliers_.resize(kCertaintyBits + static_cast<size_t>(std::ceil(std::log2(starts + 1))));
  std::ranges::generate(multipliers_, std::mt19937_64(sequence));
}

Reduction LengthReducer::Choose(uint64_t members, uint64_t span) const {
  Reduction best{.size = span};
  // A false start survives a trial with probability at most exposed / size.
  const uint64_t exposed = 4 * std::max<uint64_t>(members, 1);
  for (uint64_t size = std::bit_ceil(2 * exposed); size < best.points(); size *= 2) {
    // In integers, so that every worker comes to the same answer.
    const size_t bits = std::bit_width(size / exposed) - 1;
    const auto trials = static_cast<uint32_t>((multipliers_.size() + bits - 1) / bits);
    if (size * trials < best.points()) best = {size, trials, true};
  }
  return best;
}

Trial LengthReducer::TrialOf(const Reduction& reduction, uint32_t index) const {
  return reduction.hashed ? Trial::Hashed(reduction.size, multipliers_[index])
                          : Trial::Dense(reduction.size);
}

}  // namespace mpcmatch
