#include "common/pattern/pattern_set.h"

namespace mpcmatch {

uint64_t PatternSet::CountElements(std::span<const PatternId> ids) const {
  uint64_t count = 0;
  for (const PatternId id : ids) count += SizeOf(PiecesOf(id));
  return count;
}

Pattern PatternSet::At(PatternId id) const {
  const std::span<const Piece> own = PiecesOf(id);
  Pattern pattern{{alphabet, {own.begin(), own.end()}}, ElementsOf(id), storage};
  for (Piece& piece : pattern.outline.pieces) piece.begin -= own.front().begin;
  return pattern;
}

}  // namespace mpcmatch
