#include "worker/record_picker.h"

#include <utility>

namespace mpcmatch {

RecordPicker::RecordPicker(const Machine& machine, const cluster::ReportOptions& options)
    : block_(machine.block()),
      options_(options),
      ends_text_(machine.index() + 1 == machine.count()),
      lines_owed_(options.lines_after()) {
  if (block_.lines && machine.index() > 0) next_line_ = StartOfLineAfter(0);
}

std::optional<size_t> RecordPicker::NextUpTo(size_t position) {
  if (!block_.lines) {
    const bool due =
        next_label_ < block_.labels.size() && block_.labels[next_label_].start <= position;
    return due ? std::optional<size_t>(block_.labels[next_label_++].start) : std::nullopt;
  }
  if (next_line_ > position) return std::nullopt;
  if (lines_owed_ > 0) {
    --lines_owed_;
  } else if (!options_.every_record() && std::exchange(skipped_for_, position) != position) {
    next_line_ = StartOfContextBefore(position);
  }
  if (ends_text_ && next_line_ == block_.text.size()) return std::nullopt;
  return std::exchange(next_line_, StartOfLineAfter(next_line_));
}

size_t RecordPicker::StartOfLineAfter(size_t position) const {
  const size_t feed = block_.text.FindLineFeed(position);
  return feed == BlockText::kNone ? feed : feed + 1;
}

size_t RecordPicker::StartOfContextBefore(size_t position) const {
  for (uint64_t lines = 0; lines <= options_.lines_before(); ++lines) {
    position = block_.text.FindLastLineFeed(next_line_, position);
    if (position == BlockText::kNone) return next_line_;
  }
  return position + 1;
}

}  // namespace mpcmatch
