#include "common/block/block.h"

#include <algorithm>

namespace mpcmatch {

void AddSample(std::string_view text, Histogram& histogram) {
  constexpr size_t kRun = 512;
  const size_t stride = std::max(kRun, text.size() / 8);
  for (size_t at = (stride - kRun) / 2; at < text.size(); at += stride) {
    for (const uint8_t byte : text.substr(at, kRun)) ++histogram[byte];
  }
}

size_t Block::NextBreak(size_t from, size_t limit) const {
  if (from == limit) return limit;
  if (!lines) {
    const auto next = std::ranges::upper_bound(labels, from, {}, &Label::start);
    return next == labels.end() ? limit : std::min<size_t>(next->start - 1, limit);
  }
  // One byte further, for an LF that makes the last byte of the range a break.
  const size_t feed = text.FindLineFeed(from, limit + 1);
  if (feed == BlockText::kNone) {
    return splits_crlf && limit == text.size() ? limit - 1 : limit;
  }
  return feed > from && text[feed - 1] == '\r' ? feed - 1 : feed;
}

size_t Block::RecordStart(size_t position, size_t floor) const {
  if (position == floor) return floor;
  if (!lines) {
    const auto next = std::ranges::upper_bound(labels, position, {}, &Label::start);
    return next == labels.begin() ? floor : std::max<size_t>(std::prev(next)->start, floor);
  }
  if (NextBreak(position - 1, position) < position) return position;
  const size_t feed = text.FindLastLineFeed(floor, position);
  return feed == BlockText::kNone ? floor : feed + 1;
}

std::string_view Block::Name(size_t label) const {
  const size_t begin = label == 0 ? 0 : labels[label - 1].name_end;
  return names.substr(begin, labels[label].name_end - begin);
}

void Block::Evict() const {
  if (evictable != nullptr) evictable->Evict(file.empty() ? text.Whole().bytes() : file);
}

}  // namespace mpcmatch
