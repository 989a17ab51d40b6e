#include "coordinator/line_context.h"

namespace mpcmatch {

absl::Status LineContext::AddResult(const Row& row) {
  EndSections(row.section);
  for (; !held_.empty(); held_.pop_front()) {
    const HeldLine& held = held_.front();
    if (held.line + before_ < row.line) continue;
    const Row context{.start = held.start,
                      .end = held.start,
                      .record_start = held.start,
                      .section = row.section,
                      .line = held.line,
                      .name = row.name,
                      .text = held.text,
                      .line_left_out = held.fetcher != nullptr};
    MPC_RETURN_IF_ERROR(batches_.Add(context, /*is_context=*/true, held.fetcher.get()));
  }
  lines_owed_ = after_;
  return batches_.Add(row);
}

absl::Status LineContext::AddOtherLine(const Row& row) {
  EndSections(row.section);
  if (lines_owed_ > 0) {
    --lines_owed_;
    return batches_.Add(row.AsBlank(), /*is_context=*/true, segment_.fetcher.get());
  }
  if (before_ == 0) return absl::OkStatus();
  if (held_.size() == before_) held_.pop_front();
  held_.push_back({row.line, row.record_start, std::string(row.text),
                   row.line_left_out ? segment_.fetcher : nullptr});
  return absl::OkStatus();
}

void LineContext::EndSections(uint64_t sections_done) {
  if (section_ >= sections_done) return;
  section_ = sections_done;
  lines_owed_ = 0;
  held_.clear();
}

}  // namespace mpcmatch
