#include "common/kernels/symbols.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mpcmatch {

std::vector<double> BitsOfSymbols(const Alphabet& alphabet, const Histogram& histogram) {
  // Every byte counts once more than it was seen, since the histogram is only a sample.
  const double total = std::accumulate(histogram.begin(), histogram.end(), 256.0);
  std::vector<double> counts(alphabet.symbol_count());
  for (int byte = 0; byte < 256; ++byte) {
    counts[alphabet.Fold(byte)] += histogram[byte] + 1.0;
    for (size_t symbol = kAnySymbol; symbol < counts.size(); ++symbol) {
      if (alphabet.Accepts(symbol, byte)) counts[symbol] += histogram[byte] + 1.0;
    }
  }
  std::vector<double> bits(counts.size());
  std::ranges::transform(counts, bits.begin(),
                         [total](double count) { return std::log2(total / std::max(count, 1.0)); });
  return bits;
}

std::vector<ByteSet> GroupsToldApart(const Alphabet& alphabet, std::span<const Symbol> symbols) {
  std::vector<ByteSet> groups = {ByteSet().set()};
  for (const Symbol symbol : symbols) {
    if (groups.size() == 256) break;
    const ByteSet accepted = alphabet.AcceptedBy(symbol);
    for (size_t i = groups.size(); i-- > 0;) {
      const ByteSet inside = groups[i] & accepted;
      if (inside.none() || inside == groups[i]) continue;
      groups[i] &= ~accepted;
      groups.push_back(inside);
    }
  }
  return groups;
}

}  // namespace mpcmatch
