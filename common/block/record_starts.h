#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/block/block.h"

namespace mpcmatch {

// Block::RecordStart for positions in any order, at a cost that does not grow with the length of
// the record.
class RecordStarts {
 public:
  // `block` must outlive this.
  explicit RecordStarts(const Block& block) : block_(block) {}

  size_t Of(size_t position) {
    const size_t page = position / kPageSize;
    while (at_pages_.size() <= page) {
      at_pages_.push_back(InPage(at_pages_.size() - 1, at_pages_.size() * kPageSize));
    }
    return InPage(page, position);
  }

 private:
  // Looking back this far takes about as long as the call does.
  static constexpr size_t kPageSize = 4096;

  size_t InPage(size_t page, size_t position) const {
    const size_t start = block_.RecordStart(position, page * kPageSize);
    return start > page * kPageSize ? start : at_pages_[page];
  }

  const Block& block_;
  std::vector<uint32_t> at_pages_ = {0};  // The answer for the first byte of each page so far.
};

}  // namespace mpcmatch
