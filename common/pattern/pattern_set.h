#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/pattern/pattern.h"

namespace mpcmatch {

// The place of a pattern in a set, from 0.
using PatternId = uint32_t;

// Parsed patterns. The *flat* ones share one alphabet, and their pieces and elements lie end to
// end. The others have neither, and are kept as trees.
struct PatternSet {
  size_t size() const { return first_pieces.size() - 1; }

  std::span<const Piece> PiecesOf(PatternId id) const {
    return std::span(pieces).subspan(first_pieces[id], first_pieces[id + 1] - first_pieces[id]);
  }

  bool IsFlat(PatternId id) const { return !PiecesOf(id).empty(); }

  std::span<const Element> ElementsOf(PatternId id) const {
    if (!IsFlat(id)) return {};
    return elements.subspan(PiecesOf(id).front().begin, SizeOf(PiecesOf(id)));
  }

  uint64_t CountElements(std::span<const PatternId> ids) const;

  // One of the flat patterns on its own. It shares the set's elements.
  Pattern At(PatternId id) const;

  // In the form of tree_codec.h. Empty for a flat pattern.
  std::string_view TreeOf(PatternId id) const;
  void AddTree(std::string_view tree);

  Alphabet alphabet;
  Tolerance tolerance;
  std::vector<Piece> pieces;
  std::vector<uint32_t> first_pieces = {0};  // Of each pattern, and then the number of pieces.
  std::span<const Element> elements;
  std::shared_ptr<const void> storage;  // Keeps `elements` alive.
  std::string trees;
  std::vector<size_t> tree_ends;  // In `trees`, for each pattern up to the last that has one.
};

}  // namespace mpcmatch
