#include "worker/record_picker.h"

#include <utility>

#include "worker/record_bounds.h"

namespace mpcmatch {

RecordPicker::RecordPicker(const Machine& machine, const cluster::ReportOptions& options,
                           size_t first_start)
    : block_(machine.block()),
      options_(options),
      ends_text_(EndsText(machine)),
      next_start_(first_start),
      lines_owed_(options.lines_after()) {}

std::optional<Extent> RecordPicker::NextUpTo(size_t position) {
  if (next_start_ > position) return std::nullopt;
  if (block_.lines) {
    if (lines_owed_ > 0) {
      --lines_owed_;
    } else if (!options_.invert() && std::exchange(skipped_for_, position) != position) {
      next_start_ = StartOfContextBefore(position);
    }
    if (ends_text_ && next_start_ == block_.text.size()) return std::nullopt;
  }
  const size_t start = std::exchange(next_start_, NextRecordStart(block_, next_start_));
  return Extent{start, next_start_};
}

size_t RecordPicker::StartOfContextBefore(size_t position) const {
  for (uint64_t lines = 0; lines <= options_.lines_before(); ++lines) {
    position = block_.text.FindLastLineFeed(next_start_, position);
    if (position == BlockText::kNone) return next_start_;
  }
  return position + 1;
}

}  // namespace mpcmatch
