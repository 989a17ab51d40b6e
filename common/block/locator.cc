#include "common/block/locator.h"

#include <algorithm>

namespace mpcmatch {
namespace {

// Dense matches share lines, so it pays to find the end of a line of ordinary length once.
constexpr size_t kLineLookAhead = 128;

}  // namespace

void Locator::MoveTo(size_t position) {
  const std::span ahead = block_.labels.subspan(sections_);
  if (!ahead.empty() && ahead.front().start <= position) {
    sections_ +=
        std::ranges::upper_bound(ahead.subspan(1), position, {}, &Label::start) - ahead.begin();
    record_start_ = block_.labels[sections_ - 1].start;
    // Without an index only differences matter, so the lines of earlier sections need no count.
    if (block_.line_index.empty()) counted_ = record_start_;
    if (block_.lines) CountFeedsTo(record_start_);
    feeds_before_section_ = feeds_;
  }
  if (!block_.lines || position <= line_end_) return;

  const uint32_t feeds = feeds_;
  CountFeedsTo(position);
  if (feeds_ != feeds) {
    const size_t feed = block_.text.FindLastLineFeed(0, position);
    record_start_ = feed == BlockText::kNone ? 0 : feed + 1;
  }
  const size_t near = std::min(position + kLineLookAhead, block_.text.size());
  line_end_ = std::min(block_.text.FindLineFeed(position, near), near);
}

void Locator::CountFeedsTo(size_t position) {
  const size_t step = position / kLineIndexStep;
  if (!block_.line_index.empty() && step * kLineIndexStep > counted_) {
    counted_ = step * kLineIndexStep;
    feeds_ = block_.line_index[step - 1];
  }
  feeds_ += block_.text.CountLineFeeds(counted_, position);
  counted_ = position;
}

}  // namespace mpcmatch
