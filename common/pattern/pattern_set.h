#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "common/pattern/pattern.h"

namespace mpcmatch {

// The place of a pattern in a set, from 0.
using PatternId = uint32_t;

// Parsed patterns that share one alphabet, and whose pieces and elements lie end to end.
struct PatternSet {
  size_t size() const { return first_pieces.size() - 1; }

  std::span<const Piece> PiecesOf(PatternId id) const {
    return std::span(pieces).subspan(first_pieces[id], first_pieces[id + 1] - first_pieces[id]);
  }

  std::span<const Element> ElementsOf(PatternId id) const {
    return elements.subspan(PiecesOf(id).front().begin, SizeOf(PiecesOf(id)));
  }

  uint64_t CountElements(std::span<const PatternId> ids) const;

  // One of the patterns on its own. It shares the set's elements.
  Pattern At(PatternId id) const;

  Alphabet alphabet;
  std::vector<Piece> pieces;
  std::vector<uint32_t> first_pieces = {0};  // Of each pattern, and then the number of pieces.
  std::span<const Element> elements;
  std::shared_ptr<const void> storage;  // Keeps `elements` alive.
};

}  // namespace mpcmatch
