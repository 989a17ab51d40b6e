#include "common/kernels/scan/selectivity.h"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "common/kernels/symbols.h"

namespace mpcmatch {
namespace {

constexpr size_t kSampledExcerpts = 16;
// Even DNA gives two bits an element; an excerpt with less than one is mostly padding or `?`.
constexpr double kGoodBitsPerElement = 1;

// Adds up the surprise of each element, except where it ends 16 elements that were seen shortly
// before. A run or a short period matches all along itself, however rare its bytes are.
class ExcerptRater {
 public:
  ExcerptRater(const Alphabet& alphabet, const Histogram& histogram)
      : bits_(BitsOfSymbols(alphabet, histogram)), seen_(size_t{1} << kSlotBits) {}

  double Rate(std::span<const Element> excerpt) {
    double bits = 0;
    for (const Element element : excerpt) {
      if (element.is_any()) continue;
      gram_ = (gram_ << (64 / kGramSize)) + (element.symbol() + 1) * kMixer;
      if (++rated_ < kGramSize) continue;  // Too short a gram looks new even within a run.
      uint64_t& slot = seen_[gram_ * kMixer >> (64 - kSlotBits)];
      if (slot != gram_) bits += bits_[element.symbol()];
      slot = gram_;
    }
    return bits;
  }

 private:
  static constexpr size_t kGramSize = 16;
  static constexpr int kSlotBits = 12;
  static constexpr uint64_t kMixer = 0x9e3779b97f4a7c15;

  std::vector<double> bits_;  // By symbol.
  std::vector<uint64_t> seen_;
  uint64_t gram_ = 0;  // A hash of the last kGramSize elements other than `?`.
  size_t rated_ = 0;
};

}  // namespace

RatedExcerpt MostSelectiveExcerpt(std::span<const Element> elements, size_t size,
                                  const Alphabet& alphabet, const Histogram& histogram) {
  ExcerptRater rater(alphabet, histogram);
  RatedExcerpt best;
  const auto rate_every = [&](size_t step) {
    for (size_t next = 0; next < elements.size(); next += step) {
      const size_t begin = std::min(next, elements.size() - size);
      const double bits = rater.Rate(elements.subspan(begin, size));
      if (bits > best.bits) best = {begin, bits};
    }
  };
  const size_t sample_step = elements.size() / kSampledExcerpts;
  if (sample_step > size) rate_every(sample_step);
  if (best.bits < kGoodBitsPerElement * size) rate_every(size);
  return best;
}

}  // namespace mpcmatch
