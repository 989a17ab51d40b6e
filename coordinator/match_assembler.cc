#include "coordinator/match_assembler.h"

#include <algorithm>

#include "common/wire/report_options.h"

namespace mpcmatch {

void MatchAssembler::BeginSegment(cluster::ReportOptions options) {
  options_ = std::move(options);
  block_ = 0;
  record_start_ = segment_.origin;
}

cluster::ReportOptions MatchAssembler::Resume() {
  rows_seen_ = 0;
  pattern_counts_.clear();
  cluster::ReportOptions options = options_;
  options.set_first_block(block_);
  return options;
}

absl::Status MatchAssembler::Add(const cluster::BlockReport& report) {
  if (!IsSound(report)) {
    return absl::InternalError(Cat("the report on block ", block_, " is malformed"));
  }
  results_.AddCount(report.count());
  skipped_bytes_ += report.skipped_bytes();
  for (int i = 0; i < report.counted_patterns_size(); ++i) {
    pattern_counts_.emplace_back(report.counted_patterns(i), report.pattern_counts(i));
  }
  MPC_RETURN_IF_ERROR(AddRows(report));
  return report.last() ? EndBlock(report) : absl::OkStatus();
}

bool MatchAssembler::IsSound(const cluster::BlockReport& report) const {
  const int rows = report.starts_size();
  const bool has_counts =
      options_.detail() == cluster::DETAIL_COUNT_BY_RECORD || CountsRecords(options_);
  if (report.block() != block_ || report.sizes_size() != rows || report.patterns_size() != rows ||
      report.columns_size() != rows || report.lines_size() != rows ||
      report.sections_size() != rows || report.text_sizes_size() != rows ||
      report.counts_size() != (has_counts ? rows : 0) ||
      report.distances_size() != (options_.distances() ? rows : 0) ||
      report.name_sections_size() != report.names_size() ||
      report.pattern_counts_size() != report.counted_patterns_size()) {
    return false;
  }
  const bool by_pattern = options_.detail() == cluster::DETAIL_COUNT_BY_PATTERN ||
                          options_.verdicts() == cluster::VERDICTS_COUNTED_BY_PATTERN;
  const size_t wanted = options_.excluding_from() > 0 ? options_.excluding_from() : patterns_;
  const auto can_be_counted = [&](PatternId pattern) { return by_pattern && pattern < wanted; };
  if (!std::ranges::all_of(report.counted_patterns(), can_be_counted)) return false;

  const uint64_t block_size = layout_.End(block_) - layout_.Begin(block_);
  const uint64_t text_left = layout_.text_size - layout_.Begin(block_);
  const uint32_t names = report.names_size();
  uint64_t text_bytes = 0;
  for (int i = 0; i < rows; ++i) {
    const uint32_t start = report.starts(i);
    const bool blank = report.sizes(i) == 0;
    const uint64_t longest = options_.circular() ? layout_.text_size : text_left - start;
    if (start >= block_size + (blank ? 1 : 0) || report.sizes(i) > longest ||
        report.columns(i) > start || report.sections(i) > names ||
        report.patterns(i) >= patterns_) {
      return false;
    }
    text_bytes += report.text_sizes(i);
  }
  return text_bytes == report.texts().size() && report.end_record_start() <= block_size;
}

// Flattened, since the calls for each row would take as long as its work.
[[gnu::flatten]] absl::Status MatchAssembler::AddRows(const cluster::BlockReport& report) {
  const uint64_t base = segment_.origin + layout_.Begin(block_);
  std::string_view texts = report.texts();
  auto left_out = report.lines_left_out().begin();
  for (int i = 0; i < report.starts_size() && !results_.full(); ++i) {
    const std::string_view text = texts.substr(0, report.text_sizes(i));
    texts.remove_prefix(text.size());
    const bool line_left_out =
        left_out != report.lines_left_out().end() && std::cmp_equal(*left_out, i);
    if (line_left_out) ++left_out;
    if (++rows_seen_ <= rows_taken_) continue;
    ++rows_taken_;

    const uint64_t start = base + report.starts(i);
    const int named = static_cast<int>(report.sections(i)) - 1;  // Negative for the block's first.
    MPC_RETURN_IF_ERROR(results_.AddRow(
        {.start = start,
         .end = start + report.sizes(i),
         .record_start =
             report.columns(i) == report.starts(i) ? record_start_ : start - report.columns(i),
         .section = sections_ + (named < 0 ? 0 : report.name_sections(named)) - 1,
         .line = (named < 0 ? line_ : 1) + report.lines(i),
         .pattern = report.patterns(i),
         .distance = report.distances().empty() ? 0 : report.distances(i),
         .count = report.counts().empty() ? 1 : report.counts(i),
         .is_result = std::cmp_greater_equal(i, report.results_begin()) &&
                      std::cmp_less(i, report.results_end()),
         .name = named < 0 ? name_ : report.names(named),
         .text = text,
         .line_left_out = line_left_out}));
  }
  return absl::OkStatus();
}

absl::Status MatchAssembler::EndBlock(const cluster::BlockReport& report) {
  for (const auto& [pattern, count] : pattern_counts_) results_.AddToPattern(pattern, count);
  pattern_counts_.clear();
  if (report.end_sections() > 0) {
    sections_ += report.end_sections();
    name_ = report.end_name();
    line_ = 1;
  }
  line_ += report.end_lines();
  if (report.end_record_start() > 0) {
    record_start_ = segment_.origin + layout_.Begin(block_) + report.end_record_start();
  }
  ++block_;
  rows_taken_ = rows_seen_ = 0;
  return results_.EndRecordsBefore(record_start_);
}

}  // namespace mpcmatch
