#include "common/block/locator.h"

#include <algorithm>
#include <cstring>

#include "common/block/line_feeds.h"

namespace mpcmatch {
namespace {

// Dense matches share lines, so it pays to find the end of a line of ordinary length once.
constexpr size_t kLineLookAhead = 128;

}  // namespace

void Locator::MoveTo(size_t position) {
  const std::span ahead = block_.labels.subspan(sections_);
  if (!ahead.empty() && ahead.front().start <= position) {
    sections_ += std::ranges::upper_bound(ahead, position, {}, &Label::start) - ahead.begin();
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
    const char* text = block_.text.data();
    const void* feed = memrchr(text, '\n', position);
    record_start_ = feed == nullptr ? 0 : static_cast<const char*>(feed) - text + 1;
  }
  const std::string_view near = block_.text.substr(position, kLineLookAhead);
  line_end_ = position + std::min(near.find('\n'), near.size());
}

void Locator::CountFeedsTo(size_t position) {
  const size_t step = position / kLineIndexStep;
  if (!block_.line_index.empty() && step * kLineIndexStep > counted_) {
    counted_ = step * kLineIndexStep;
    feeds_ = block_.line_index[step - 1];
  }
  feeds_ += CountLineFeeds(block_.text.substr(counted_, position - counted_));
  counted_ = position;
}

}  // namespace mpcmatch
