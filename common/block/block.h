#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "common/base/file.h"
#include "common/block/block_text.h"
#include "common/block/skip_index.h"

namespace mpcmatch {

inline constexpr uint64_t kDefaultBlockSize = 8 * kMiB;
inline constexpr uint64_t kMaxBlockSize = kGiB;
// A worker's report carries a line up to this size. The coordinator fetches longer ones in parts.
inline constexpr uint64_t kLongestReportedLine = kMiB;
inline constexpr uint64_t kLineIndexStep = 16 * kKiB;

// How often each byte occurs in a sample of a text. It guides speed and never the answer.
using Histogram = std::array<uint64_t, 256>;

// Counts 4 KiB from all over `text`.
void AddSample(std::string_view text, Histogram& histogram);

// The break to put between a section that ends in `last` and the next one. A CR at the very end of
// a file belongs to its line, so there the break brings a CR of its own.
inline std::string_view BreakAfter(char last, bool lines) {
  if (lines && last == '\n') return "";
  return lines && last == '\r' ? "\r\n" : "\n";
}

// Where a section starts. It belongs to the block that holds the break before the section, so
// `start` may equal the block's size, and is zero only for the first section of the text.
struct Label {
  uint32_t start;
  uint32_t name_end;  // In Block::names. The name begins where that of the label before ends.
};

// S bytes of a text; only the last block is shorter, and none is empty. Copies share the bytes.
//
// The text is its records in a row with *breaks* between them: bytes that belong to no record and
// may be in no match. A break is the byte before a section and, in a text of lines, also every LF
// and a CR before one. In other texts those two are ordinary bytes.
//
// A stored block may turn to zeros at any moment, wholly or from some byte on, if its file shrinks
// or its disk fails (Mapping). Whatever is derived from it then is thrown away, but its readers
// must still stay within bounds and come to an end.
struct Block {
  // The first break in [from, limit), or `limit` if there is none. Takes time in proportion to the
  // distance, so a caller with many questions should keep the answer.
  // REQUIRES: from <= limit <= text.size().
  size_t NextBreak(size_t from, size_t limit) const;
  size_t NextBreak(size_t from) const { return NextBreak(from, text.size()); }

  // The position after the last break before `position`, looking no further back than `floor`,
  // which is the answer if there is none.
  size_t RecordStart(size_t position, size_t floor = 0) const;

  bool EndsWithLine() const { return lines && text.size() > 0 && text[text.size() - 1] == '\n'; }

  std::string_view Name(size_t label) const;

  // Gives back the memory that reading `text` took, if that is worth doing. It stays readable.
  void Evict() const;

  BlockText text;
  std::span<const Label> labels;  // By rising start.
  std::string_view names;
  bool lines = false;
  bool splits_crlf = false;  // A text of lines whose last byte here is the CR of a CRLF.
  // Entry k counts the LF in the first (k + 1) * kLineIndexStep bytes. Empty if they have not been
  // counted, as in a file that is searched where it lies.
  std::span<const uint32_t> line_index;
  SkipIndex skip_index;  // May be empty.

  std::string_view file;                // The stored form that all of these lie in, if they do.
  std::shared_ptr<const void> storage;  // Keeps the views alive.
  std::shared_ptr<const Mapping> evictable;  // Holds `text`, if Evict should act.
};

}  // namespace mpcmatch
