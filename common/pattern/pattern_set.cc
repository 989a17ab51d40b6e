#include "common/pattern/pattern_set.h"

namespace mpcmatch {

uint64_t PatternSet::CountElements(std::span<const PatternId> ids) const {
  uint64_t count = 0;
  for (const PatternId id : ids) count += ElementsOf(id).size();
  return count;
}

Pattern PatternSet::At(PatternId id) const {
  const std::span<const Piece> own = PiecesOf(id);
  Pattern pattern{{alphabet, {own.begin(), own.end()}, tolerance}, ElementsOf(id), storage};
  for (Piece& piece : pattern.outline.pieces) piece.begin -= own.front().begin;
  return pattern;
}

std::string_view PatternSet::TreeOf(PatternId id) const {
  if (IsFlat(id)) return {};
  const size_t begin = id == 0 ? 0 : tree_ends[id - 1];
  return std::string_view(trees).substr(begin, tree_ends[id] - begin);
}

void PatternSet::AddTree(std::string_view tree) {
  tree_ends.resize(size(), trees.size());
  trees += tree;
  tree_ends.push_back(trees.size());
  first_pieces.push_back(pieces.size());
}

}  // namespace mpcmatch
