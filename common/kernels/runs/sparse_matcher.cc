#include "common/kernels/runs/sparse_matcher.h"

#include <algorithm>

#include "common/kernels/fourier/fourier.h"

namespace mpcmatch {
namespace {

// Costs are in reads of 64 bits from the text's bitmap. A point of a convolution passes through two
// transforms of some 16 levels, and a binary search of the text takes about as many steps.
constexpr uint64_t kReadsPerPoint = 16;
constexpr uint64_t kReadsPerSearch = 16;

// A bitmap with more words than this for each position would cost more to clear than it saves.
constexpr uint64_t kBitmapWordsPerMember = 8;

}  // namespace

PositionSet AlignedStarts(std::span<const uint32_t> text, uint32_t member, uint64_t starts) {
  PositionSet set;
  for (const uint32_t position : text) {
    if (position >= member && position - member < starts) set.Add(position - member);
  }
  return set;
}

SparseMatcher::SparseMatcher(std::span<const uint32_t> text, std::span<const uint32_t> pattern,
                             uint64_t starts, uint64_t span)
    : text_(text),
      pattern_(pattern),
      candidates_(AlignedStarts(text, pattern.front(), starts).Words()) {
  const uint64_t words = span / kWordPositions + 2;
  if (pattern.size() == 1 || words > kBitmapWordsPerMember * text.size()) return;
  bitmap_.resize(words);
  for (const uint32_t position : text) {
    bitmap_[position / kWordPositions] |= uint64_t{1} << (position % kWordPositions);
  }
}

uint64_t SparseMatcher::TextBits(uint64_t position) const {
  if (!bitmap_.empty()) {
    const uint64_t index = position / kWordPositions;
    const uint64_t shift = position % kWordPositions;
    // In two steps, because a shift by 64 is undefined.
    return bitmap_[index] >> shift | bitmap_[index + 1] << 1 << (kWordPositions - 1 - shift);
  }
  uint64_t bits = 0;
  auto member = std::ranges::lower_bound(text_, position);
  for (; member != text_.end() && *member < position + kWordPositions; ++member) {
    bits |= uint64_t{1} << (*member - position);
  }
  return bits;
}

bool SparseMatcher::Compare(uint64_t points) {
  const uint64_t budget = points * kReadsPerPoint / (bitmap_.empty() ? kReadsPerSearch : 1);
  // Each word earns an equal share, so that a hopeless attempt ends early. The advance pays for a
  // few true matches, which take the whole pattern.
  const uint64_t share = budget / std::max<size_t>(candidates_.size() - settled_, 1);
  uint64_t earned = budget / 8;
  for (uint64_t spent = 0; settled_ < candidates_.size(); ++settled_) {
    PositionWord& word = candidates_[settled_];
    earned += share;
    const size_t affordable = std::min<uint64_t>(pattern_.size(), earned - spent + 1);
    uint64_t bits = word.bits;
    size_t next = 1;
    for (; next < affordable && bits != 0; ++next) {
      bits &= TextBits(word.index * kWordPositions + pattern_[next]);
    }
    word.bits = bits;
    if (bits != 0 && next < pattern_.size()) return false;
    spent += next - 1;
  }
  return true;
}

void SparseMatcher::Convolve(const LengthReducer& reducer, const Reduction& reduction) {
  for (uint32_t i = 0; i < reduction.trials; ++i) {
    if (i > 0 && Compare(reduction.size)) return;
    RunTrial(reducer.TrialOf(reduction, i));
  }
}

void SparseMatcher::RunTrial(const Trial& trial) {
  // With the marks as its real part and the mirrored pattern as its imaginary part, a vector's
  // convolution with itself has twice their correlation as its imaginary part.
  const size_t size = trial.size();
  std::vector<Complex> ring(size);
  for (const uint32_t position : text_) {
    for (const uint32_t bucket : trial.Marks(position)) ring[bucket].real(1);
  }
  double buckets = 0;
  for (const uint32_t position : pattern_) {
    Complex& point = ring[trial.MirroredBucket(position)];
    buckets += 1 - point.imag();
    point.imag(1);
  }

  std::vector<Complex> spectrum(size);
  Fourier(Direction::kForward, size, ring.data(), spectrum.data());
  for (Complex& point : spectrum) point = Times(point, point);
  Fourier(Direction::kBackward, size, spectrum.data(), ring.data());

  const double least = (buckets - 0.5) * 2 * static_cast<double>(size);
  for (PositionWord& word : std::span(candidates_).subspan(settled_)) {
    for (uint64_t bits = word.bits; bits != 0; bits &= bits - 1) {
      const int bit = std::countr_zero(bits);
      const bool fails = ring[trial.Bucket(word.index * kWordPositions + bit)].imag() < least;
      if (fails) word.bits ^= uint64_t{1} << bit;
    }
  }
}

PositionSet SparseMatcher::Matches() const {
  PositionSet matches;
  for (const PositionWord word : candidates_) {
    if (word.bits != 0) matches.Add(word);
  }
  return matches;
}

}  // namespace mpcmatch
