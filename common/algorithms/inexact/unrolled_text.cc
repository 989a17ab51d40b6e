#include "common/algorithms/inexact/unrolled_text.h"

#include <algorithm>

namespace mpcmatch {

void UnrolledText::Load(Extent starts) {
  starts_ = starts;
  stretches_.clear();
  padded_.assign(kInexactPadding, '\0');
  if (topology_ == Topology::kLinear) {
    const InexactReach reach = surroundings_.reach();
    const Extent copied =
        surroundings_.nearby() &
        Extent{starts.begin - std::min(starts.begin, reach.before), starts.end + reach.after};
    surroundings_.Append(copied, padded_);
    stretches_.push_back({.starts = starts - copied.begin, .position = starts.begin});
  } else {
    for (uint64_t next = starts.begin; next < starts.end; next = record_.end + 1) {
      if (next >= record_.end) record_ = surroundings_.RecordOf(next);
      if (record_.size() >= shortest_match_) AddCircularRecord(record_);
    }
  }
  padded_.append(kInexactPadding, '\0');
}

void UnrolledText::AddCircularRecord(Extent record) {
  // No match is longer than its record, so once round is enough in either direction.
  const uint64_t before = std::min(surroundings_.reach().before, record.size());
  const uint64_t after = std::min(surroundings_.reach().after, record.size());
  Extent starts = starts_ & record;
  if (topology_ == Topology::kOnlyAcrossOrigins) {
    starts = starts & Extent{record.end + 1 - shortest_match_, record.end};
  }
  if (starts.empty()) return;

  const uint64_t from_tail = before - std::min(before, starts.begin - record.begin);
  const Extent inside = record & Extent{starts.begin + from_tail - before, starts.end - 1 + after};
  const size_t first = size();
  surroundings_.Append({record.end - from_tail, record.end}, padded_);
  surroundings_.Append(inside, padded_);
  surroundings_.Append(ExtentAt(record.begin, starts.end - 1 + after - inside.end), padded_);
  stretches_.push_back(
      {ExtentAt(first + before, starts.size()), {first, size()}, starts.begin, record.size()});
}

Extent UnrolledText::OffsetsFrom(uint64_t position) const {
  const auto stretch = std::ranges::upper_bound(stretches_, position, {}, [](const Stretch& each) {
    return each.position + each.starts.size();
  });
  if (stretch == stretches_.end()) return {};
  return {stretch->starts.begin + (position - std::min(position, stretch->position)),
          stretches_.back().starts.end};
}

std::vector<UnrolledText::Stretch>::const_iterator UnrolledText::StretchFrom(size_t offset) const {
  return std::ranges::upper_bound(stretches_, offset, {},
                                  [](const Stretch& each) { return each.starts.end; });
}

uint64_t UnrolledText::PositionFrom(size_t offset) const {
  const auto stretch = StretchFrom(offset);
  if (stretch == stretches_.end()) return starts_.end;
  return stretch->position + (offset - std::min(offset, stretch->starts.begin));
}

std::optional<UnrolledText::Start> UnrolledText::StartAt(size_t offset) const {
  const auto stretch = StretchFrom(offset);
  if (stretch == stretches_.end() || offset < stretch->starts.begin) return std::nullopt;
  const uint64_t position = stretch->position + (offset - stretch->starts.begin);
  const char* const at = &text()[offset];
  if (topology_ != Topology::kLinear) {
    const Extent context = stretch->context;
    return Start{position,
                 {at, offset - context.begin, context.end - offset, stretch->record_size}};
  }
  const Extent record = surroundings_.RecordNear(position);
  return Start{position, {at, position - record.begin, record.end - position}};
}

}  // namespace mpcmatch
