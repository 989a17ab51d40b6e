#include "common/pattern/pattern.h"

#include <numeric>
#include <utility>

namespace mpcmatch {

Alphabet::Alphabet() { std::iota(fold_.begin(), fold_.end(), 0); }

Alphabet::Alphabet(const FoldTable& fold, std::vector<ByteSet> sets)
    : fold_(fold), folds_(fold != Alphabet().fold_), sets_(std::move(sets)) {}

ByteSet Alphabet::AcceptedBy(Symbol symbol) const {
  if (symbol >= kFirstSetSymbol) return sets_[symbol - kFirstSetSymbol];
  ByteSet accepted;
  for (int byte = 0; byte < 256; ++byte) accepted[byte] = Accepts(symbol, byte);
  return accepted;
}

}  // namespace mpcmatch
