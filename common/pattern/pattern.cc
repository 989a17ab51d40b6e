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

bool FitsPiece(std::span<const Element> elements, const Piece& piece, const Alphabet& alphabet) {
  const size_t symbols = piece.has_set ? alphabet.symbol_count() : kFirstSetSymbol;
  bool fits = true;  // Without an early exit, the compiler may use vectors.
  for (const Element element : elements) {
    fits &= element.symbol() < symbols && (piece.has_any || !element.is_any()) &&
            (!element.plus() || (piece.has_plus && element.is_literal()));
  }
  return fits;
}

}  // namespace mpcmatch
