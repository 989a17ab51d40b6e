#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "common/block/block.h"
#include "common/pattern/assertion.h"
#include "common/pattern/character_set.h"

namespace mpcmatch {

// The text on either side of a block. It holds no break.
struct Margins {
  std::string before;
  std::string after;
};

// A block with some of the text on either side, as characters. Offsets count from the beginning of
// the block, so those before it are negative. What lies beyond the passage is taken for a break.
class Passage {
 public:
  static constexpr Character kBreak = UINT32_MAX;

  struct Step {
    Character character;
    int size;
  };

  // `block` begins at `position` in the whole text. Both references must outlive the passage, which
  // holds the block's WholeText.
  Passage(const Block& block, uint64_t position, const Margins& margins);

  const Block& block() const { return block_; }
  std::string_view text() const { return text_.bytes(); }  // Of the block.
  std::string_view after() const { return after_; }
  int64_t block_end() const { return text().size(); }
  int64_t end() const { return block_end() + after_.size(); }
  uint64_t PositionOf(int64_t offset) const { return position_ + offset; }

  // Whether a record goes on into the block from the one before, and from the block into the next.
  bool is_entered() const { return !before_.empty() && !IsBreak(0); }
  bool is_left() const { return !after_.empty(); }

  // A break beyond the passage is an LF.
  uint8_t ByteAt(int64_t offset) const {
    return static_cast<uint64_t>(offset) < text().size() ? text()[offset] : ByteOutside(offset);
  }

  bool IsBreak(int64_t offset) const {
    const uint8_t byte = ByteAt(offset);
    return (byte == '\n' || byte == '\r') && IsBreakAtLineEnd(offset);
  }

  Neighbour NeighbourAfter(int64_t offset) const {
    return IsBreak(offset) ? Neighbour::kEdge : NeighbourFor(ByteAt(offset));
  }
  Neighbour NeighbourBefore(int64_t offset) const {
    if (ByteAt(offset - 1) != 0) return NeighbourAfter(offset - 1);
    return NeighbourAfterReading(NeighbourAfter(offset - 2), 0);
  }

  // The character that begins at `offset`, and the one that ends there. Without `utf8`, each is
  // a byte. REQUIRES: `offset` is not inside a character.
  Step After(int64_t offset, bool utf8) const {
    const uint8_t byte = ByteAt(offset);
    if (utf8 && byte >= kFirstNonAscii) return Decode(offset);
    return {IsBreak(offset) ? kBreak : byte, 1};
  }
  Step Before(int64_t offset, bool utf8) const {
    return After(utf8 ? StartOfCharacter(offset - 1) : offset - 1, utf8);
  }

  // The first offset from `offset` on that is not inside a character.
  int64_t Align(int64_t offset, bool utf8) const {
    const int64_t start = utf8 ? StartOfCharacter(offset) : offset;
    return start == offset ? offset : start + Decode(start).size;
  }

 private:
  // These rare cases are kept out of a sweep's flattened loop.
  [[gnu::noinline]] uint8_t ByteOutside(int64_t offset) const;
  [[gnu::noinline]] bool IsBreakAtLineEnd(int64_t offset) const;
  [[gnu::noinline]] Step Decode(int64_t offset) const;
  [[gnu::noinline]] int64_t StartOfNonAscii(int64_t offset) const;

  int64_t StartOfCharacter(int64_t offset) const {
    return ByteAt(offset) < kFirstNonAscii ? offset : StartOfNonAscii(offset);
  }

  const Block& block_;
  WholeText text_;
  uint64_t position_;
  std::string_view before_;
  std::string_view after_;
};

}  // namespace mpcmatch
