// Where the records of a block start. Positions are offsets in the block. A record belongs to the
// block that holds the break before it, so it may start at the block's size.
#pragma once

#include <algorithm>
#include <cstddef>

#include "common/kernels/extent.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Stands for a start that is not in the block, and is above all that are.
inline size_t PastAllStarts(const Block& block) { return block.text.size() + 1; }

// The first start of a section after `position`, or PastAllStarts.
inline size_t NextSectionStart(const Block& block, size_t position) {
  const auto next = std::ranges::upper_bound(block.labels, position, {}, &Label::start);
  return next == block.labels.end() ? PastAllStarts(block) : next->start;
}

// The same for a record.
inline size_t NextRecordStart(const Block& block, size_t position) {
  if (!block.lines) return NextSectionStart(block, position);
  const size_t feed = block.text.FindLineFeed(position);
  return feed == BlockText::kNone ? PastAllStarts(block) : feed + 1;
}

// The first start of a record in the machine's block, or PastAllStarts.
inline size_t FirstRecordStart(const Machine& machine) {
  const Block& block = machine.block();
  if (machine.index() > 0) return NextRecordStart(block, 0);
  return block.lines || block.labels.empty() ? 0 : block.labels.front().start;
}

inline bool EndsText(const Machine& machine) { return machine.index() + 1 == machine.count(); }

// The starts of the records that both begin and end in the machine's block.
inline Extent InnerRecords(const Machine& machine) {
  const Block& block = machine.block();
  const size_t size = block.text.size();
  const size_t first = FirstRecordStart(machine);
  // An LF at the end of the text starts no further line.
  if (EndsText(machine)) return {first, std::max(first, block.lines ? size : size + 1)};
  if (first > size) return {first, first};
  if (!block.lines) return {first, block.RecordStart(size, first)};
  const size_t feed = block.text.FindLastLineFeed(first, size);
  return {first, feed == BlockText::kNone ? first : feed + 1};
}

// REQUIRES: a record starts at `starts.begin`, and `starts` is not empty.
inline size_t CountRecords(const Block& block, Extent starts) {
  if (block.lines) return 1 + block.text.CountLineFeeds(starts.begin, starts.end - 1);
  return std::ranges::lower_bound(block.labels, starts.end, {}, &Label::start) -
         std::ranges::lower_bound(block.labels, starts.begin, {}, &Label::start);
}

}  // namespace mpcmatch
