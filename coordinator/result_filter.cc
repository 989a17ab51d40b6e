#include "coordinator/result_filter.h"

namespace mpcmatch {
namespace {

cluster::Detail DetailFor(const v1::SearchRequest& request) {
  const v1::CountBy by = request.count_by();
  if (SelectsRecords(request)) {
    const bool first_decides =
        !request.all_patterns() && request.not_patterns().empty() && by != v1::COUNT_BY_PATTERN;
    return first_decides ? cluster::DETAIL_FIRST_OF_RECORD : cluster::DETAIL_FIRST_OF_PATTERN;
  }
  // Which matches overlap, and which come before a limit, only the coordinator can tell.
  if (request.non_overlapping()) return cluster::DETAIL_MATCHES;
  if (request.count_only()) return cluster::DETAIL_COUNT;
  if (by == v1::COUNT_BY_UNSPECIFIED || request.has_limit()) return cluster::DETAIL_MATCHES;
  return by == v1::COUNT_BY_PATTERN ? cluster::DETAIL_COUNT_BY_PATTERN
                                    : cluster::DETAIL_COUNT_BY_RECORD;
}

}  // namespace

ResultFilter::ResultFilter(const v1::SearchRequest& request, const QueryPatterns& patterns,
                           v1::Format format, TextFetcher& fetcher, const EventHandler& emit)
    : patterns_(patterns),
      count_by_(request.count_by()),
      lists_(!request.count_only() && count_by_ == v1::COUNT_BY_UNSPECIFIED),
      limit_(request.has_limit() ? request.limit() : UINT64_MAX),
      detail_(DetailFor(request)),
      kept_until_(request.non_overlapping() ? patterns.set().size() : 0),
      judge_(patterns, request.all_patterns()),
      batches_(request, patterns, format, fetcher, emit),
      counts_(count_by_, patterns.wanted(), format, emit) {
  options_.set_detail(detail_);
  options_.set_whole_lines(lists_ && format == v1::FORMAT_LINES && request.whole_lines());
  options_.set_text_limit(lists_ ? request.text_limit() : 0);
  if (!request.not_patterns().empty()) options_.set_excluding_from(patterns.FirstExcluding());
  // The number of rows says little about that of the records which the judge will pass.
  if (detail_ != cluster::DETAIL_FIRST_OF_PATTERN) options_.set_limit(request.limit());
}

void ResultFilter::AddCount(PatternId pattern, uint64_t count) {
  results_ += count;
  counts_.AddToPattern(patterns_.IndexOf(pattern), count);
}

absl::Status ResultFilter::EndRecordsBefore(uint64_t record_start) {
  if (!judge_.EndsBefore(record_start)) return absl::OkStatus();
  const Row* first = judge_.Verdict();
  if (first != nullptr && !full()) MPC_RETURN_IF_ERROR(Keep(*first, judge_.held()));
  judge_.Reset();
  return absl::OkStatus();
}

absl::Status ResultFilter::Finish() {
  MPC_RETURN_IF_ERROR(EndRecordsBefore(UINT64_MAX));
  MPC_RETURN_IF_ERROR(batches_.Flush());
  return counts_.Finish();
}

absl::Status ResultFilter::Count(const Row& row, std::span<const uint32_t> indexes) {
  if (count_by_ != v1::COUNT_BY_PATTERN) return counts_.AddToPlaceOf(row);
  for (const uint32_t index : indexes) counts_.AddToPattern(index, 1);
  return absl::OkStatus();
}

}  // namespace mpcmatch
