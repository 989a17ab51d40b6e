#include "common/kernels/automaton/passage.h"

#include <array>
#include <string_view>
#include <utility>

#include "common/base/utf8.h"

namespace mpcmatch {

Passage::Passage(const Block& block, uint64_t position, const Margins& margins)
    : block_(block),
      text_(block.text.Whole()),
      position_(position),
      before_(margins.before),
      after_(margins.after) {
  if (IsBreak(block_end() - 1)) after_ = {};
}

uint8_t Passage::ByteOutside(int64_t offset) const {
  if (offset < -std::ssize(before_) || offset >= end()) return '\n';
  return offset < 0 ? before_.end()[offset] : after_[offset - block_end()];
}

bool Passage::IsBreakAtLineEnd(int64_t offset) const {
  if (offset < 0 || offset >= block_end()) return offset < -std::ssize(before_) || offset >= end();
  return std::cmp_equal(block_.NextBreak(offset, offset + 1), offset);
}

Passage::Step Passage::Decode(int64_t offset) const {
  std::array<char, kLongestUtf8Character> bytes;
  for (size_t i = 0; i < bytes.size(); ++i) bytes[i] = ByteAt(offset + i);
  const size_t size = Utf8CharacterSize({bytes.data(), bytes.size()});
  if (size < 2) return {ByteAt(offset), 1};
  return {kCodePointBase + DecodeUtf8({bytes.data(), size}), static_cast<int>(size)};
}

int64_t Passage::StartOfNonAscii(int64_t offset) const {
  int64_t start = offset;
  while (IsUtf8Continuation(ByteAt(start)) &&
         std::cmp_less(offset - start + 1, kLongestUtf8Character)) {
    --start;
  }
  return start < offset && start + Decode(start).size > offset ? start : offset;
}

}  // namespace mpcmatch
