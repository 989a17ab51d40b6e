#pragma once

#include <cstddef>
#include <cstdint>

#include "common/block/block.h"

namespace mpcmatch {

// Says which section, line and record a position of a block lies in, as far as that block can
// tell. Positions never fall, so each byte is read at most once, and with a line index few are.
class Locator {
 public:
  explicit Locator(const Block& block) : block_(block) {}

  // REQUIRES: the last position <= `position` <= the block's size.
  void MoveTo(size_t position);

  // The sections that have started in the block; the position is in the last of them.
  size_t sections() const { return sections_; }
  // The lines that have ended since that section started, or since the block did.
  uint32_t lines() const { return feeds_ - feeds_before_section_; }
  // Where the record starts; zero if that is at or before the start of the block.
  uint32_t record_start() const { return record_start_; }

 private:
  void CountFeedsTo(size_t position);

  const Block& block_;
  size_t sections_ = 0;
  size_t counted_ = 0;
  uint32_t feeds_ = 0;  // Before `counted_`, but for sections that were passed over.
  uint32_t feeds_before_section_ = 0;
  uint32_t record_start_ = 0;
  size_t line_end_ = 0;  // There is no LF from `counted_` to here.
};

}  // namespace mpcmatch
