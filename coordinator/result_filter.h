#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "common/kernels/span.h"
#include "coordinator/batch_writer.h"
#include "coordinator/count_writer.h"
#include "coordinator/line_context.h"
#include "coordinator/preview_writer.h"
#include "coordinator/record_judge.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// The least that the workers must report of a text in `format`.
cluster::ReportOptions ReportOptionsFor(const v1::SearchRequest& request,
                                        const QueryPatterns& patterns, v1::Format format);

// Takes rows in order, applies the options that depend on what came before, and passes the results
// on to be listed or counted.
class ResultFilter {
 public:
  // The references must outlive this.
  ResultFilter(const v1::SearchRequest& request, const QueryPatterns& patterns,
               const Segment& segment, const EventHandler& emit);

  // REQUIRES: !full(). Defined here, since a call for each row would take as long as its work.
  absl::Status AddRow(const Row& row) {
    if (judges_) {
      MPC_RETURN_IF_ERROR(EndRecordsBefore(row.record_start));
      if (row.is_result) return results_ < limit_ ? Keep(row, {}) : absl::OkStatus();
      judge_.Add(row);
      return absl::OkStatus();
    }
    if (detail_ == cluster::DETAIL_FIRST_OF_RECORD) {
      // Each block reports the first match that it has of a record.
      if (std::exchange(last_record_, row.record_start) == row.record_start)
        return absl::OkStatus();
    } else if (!last_kept_.empty()) {
      Span& last = last_kept_[row.pattern];
      if (row.start < last.end && row.record_start <= last.start) return absl::OkStatus();
      last = {row.start, row.end};
    }
    return Keep(row, {&row.pattern, 1});
  }

  // Take what the workers have counted: matches without a row, and the share of one pattern.
  void AddCount(uint64_t count) { results_ += std::min(count, limit_ - results_); }
  void AddToPattern(PatternId pattern, uint64_t count) {
    counts_.AddToPattern(patterns_.IndexOf(pattern), count);
  }

  // Says that no further row lies in a record that starts before `record_start`.
  absl::Status EndRecordsBefore(uint64_t record_start);

  // Sends the matches that have been held back to fill a batch.
  absl::Status Flush() { return preview_ ? preview_->Flush() : batches_.Flush(); }

  // Sends the segment's results. No more rows lie in the first `sections_done` sections.
  absl::Status EndSegment(uint64_t sections_done);

  // Sends all that is left after the last segment.
  absl::Status Finish() { return preview_ ? preview_->Finish() : counts_.Finish(); }

  uint64_t results() const { return results_; }
  bool full() const { return results_ == limit_ && !context_.owes_lines(); }

 private:
  // `patterns` are those that the result has yet to be counted for.
  absl::Status Keep(const Row& row, std::span<const PatternId> patterns) {
    results_ += row.count;
    if (lists_) return preview_ ? preview_->Add(row) : batches_.Add(row);
    return count_by_ == v1::COUNT_BY_UNSPECIFIED ? absl::OkStatus() : Count(row, patterns);
  }

  [[gnu::noinline]] absl::Status TakeVerdict();
  [[gnu::noinline]] absl::Status Count(const Row& row, std::span<const PatternId> patterns);

  const QueryPatterns& patterns_;
  const Segment& segment_;
  const v1::CountBy count_by_;
  const bool lists_;
  const uint64_t limit_;
  const cluster::Detail detail_;
  const bool inverts_;
  const bool has_context_;
  const bool judges_;

  uint64_t results_ = 0;
  std::vector<Span> last_kept_;  // By pattern, if matches may not overlap.
  uint64_t last_record_ = UINT64_MAX;
  RecordJudge judge_;
  BatchWriter batches_;
  LineContext context_;
  CountWriter counts_;
  std::optional<PreviewWriter> preview_;
};

}  // namespace mpcmatch
