#include "coordinator/match_assembler.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {
namespace {

// Small enough to stay in the cache until the client has printed it.
constexpr size_t kBatchSize = 256 * kKiB;
constexpr size_t kBatchRowSize = 40;

}  // namespace

MatchAssembler::MatchAssembler(const v1::SearchRequest& request, const QueryPatterns& patterns,
                               const TextFacts& facts, TextFetcher& fetcher,
                               const EventHandler& emit)
    : request_(request),
      patterns_(patterns),
      layout_(facts.layout),
      lines_(facts.format == v1::FORMAT_LINES),
      limit_(request.has_limit() ? request.limit() : UINT64_MAX),
      fetcher_(fetcher),
      emit_(emit),
      kept_until_(request.non_overlapping() ? patterns.set().size() : 0),
      batch_(*response_.mutable_matches()),
      texts_(*batch_.mutable_texts()) {
  const bool rows = !request.count_only();
  options_.set_count_only(!rows && !request.records() && !request.non_overlapping());
  options_.set_first_of_record(request.records());
  options_.set_whole_lines(rows && lines_ && request.whole_lines());
  options_.set_text_limit(rows ? request.text_limit() : 0);
  options_.set_limit(request.limit());
}

cluster::ReportOptions MatchAssembler::Resume() {
  rows_seen_ = 0;
  options_.set_first_block(block_);
  return options_;
}

absl::Status MatchAssembler::Add(const cluster::BlockReport& report) {
  if (!IsSound(report)) {
    return absl::InternalError(Cat("the report on block ", block_, " is malformed"));
  }
  matches_ += std::min(report.count(), limit_ - matches_);
  MPC_RETURN_IF_ERROR(AddRows(report));
  last_name_ = nullptr;
  if (report.last()) EndBlock(report);
  return absl::OkStatus();
}

bool MatchAssembler::IsSound(const cluster::BlockReport& report) const {
  const int rows = report.starts_size();
  if (report.block() != block_ || report.sizes_size() != rows || report.patterns_size() != rows ||
      report.columns_size() != rows || report.lines_size() != rows ||
      report.sections_size() != rows || report.text_sizes_size() != rows) {
    return false;
  }
  const uint64_t block_size = layout_.End(block_) - layout_.Begin(block_);
  const uint64_t text_left = layout_.text_size - layout_.Begin(block_);
  const uint32_t names = report.names_size();
  uint64_t text_bytes = 0;
  for (int i = 0; i < rows; ++i) {
    const uint32_t start = report.starts(i);
    if (start >= block_size || report.sizes(i) > text_left - start || report.columns(i) > start ||
        report.sections(i) > names || report.patterns(i) >= patterns_.set().size()) {
      return false;
    }
    text_bytes += report.text_sizes(i);
  }
  return text_bytes == report.texts().size() && report.end_record_start() <= block_size;
}

// Flattened, since the calls for each row would take as long as its work.
[[gnu::flatten]] absl::Status MatchAssembler::AddRows(const cluster::BlockReport& report) {
  const uint64_t base = layout_.Begin(block_);
  std::string_view texts = report.texts();
  for (int i = 0; i < report.starts_size() && matches_ < limit_; ++i) {
    const std::string_view text = texts.substr(0, report.text_sizes(i));
    texts.remove_prefix(text.size());
    if (++rows_seen_ <= rows_taken_) continue;
    ++rows_taken_;

    const uint64_t start = base + report.starts(i);
    const uint32_t section = report.sections(i);
    const Row row{.start = start,
                  .end = start + report.sizes(i),
                  .record_start = report.columns(i) == report.starts(i) ? record_start_
                                                                        : start - report.columns(i),
                  .line = (section == 0 ? line_ : 1) + report.lines(i),
                  .pattern = report.patterns(i),
                  .name = section == 0 ? &name_ : &report.names(static_cast<int>(section - 1)),
                  .text = text};
    if (!Keep(row)) continue;
    ++matches_;
    if (!request_.count_only()) MPC_RETURN_IF_ERROR(Append(row));
  }
  return absl::OkStatus();
}

bool MatchAssembler::Keep(const Row& row) {
  if (request_.records()) return std::exchange(last_record_, row.record_start) != row.record_start;
  if (!request_.non_overlapping()) return true;
  uint64_t& kept_until = kept_until_[row.pattern];
  if (row.start < kept_until) return false;
  kept_until = row.end;
  return true;
}

absl::Status MatchAssembler::Append(const Row& row) {
  if (row.name != last_name_) {
    last_name_ = row.name;
    batch_.add_names(*row.name);
    name_bytes_ += row.name->size();
  }
  batch_.add_name_indexes(batch_.names_size() - 1);
  if (lines_) batch_.add_lines(row.line);
  batch_.add_starts(row.start - row.record_start);
  batch_.add_ends(row.end - row.record_start);
  if (request_.strand() != v1::STRAND_PLUS) batch_.add_minus(patterns_.IsMinus(row.pattern));

  if (options_.whole_lines()) {
    batch_.add_text_sizes(row.text.size());
    if (row.text.empty()) return StreamLine(row.record_start);
    texts_ += row.text;
  } else if (options_.text_limit() > 0) {
    const uint64_t size = std::min<uint64_t>(row.end - row.start, options_.text_limit());
    batch_.add_text_sizes(size);
    texts_ += row.text;
    if (row.text.size() < size) {
      MPC_RETURN_IF_ERROR(fetcher_.Append(row.start + row.text.size(), row.start + size, texts_));
    }
  }
  const size_t size = batch_.starts_size() * kBatchRowSize + texts_.size() + name_bytes_;
  return size < kBatchSize ? absl::OkStatus() : Flush();
}

absl::Status MatchAssembler::StreamLine(uint64_t position) {
  batch_.set_last_text_continues(true);
  MPC_RETURN_IF_ERROR(Flush());
  for (bool last = false; !last;) {
    MPC_ASSIGN_OR_RETURN(TextFetcher::RecordPart part, fetcher_.ReadRecord(position));
    position += part.bytes.size();
    last = part.last;
    v1::SearchResponse response;
    response.mutable_line_part()->set_data(std::move(part.bytes));
    response.mutable_line_part()->set_last(last);
    MPC_RETURN_IF_ERROR(emit_(response));
  }
  return absl::OkStatus();
}

absl::Status MatchAssembler::Flush() {
  if (batch_.starts().empty()) return absl::OkStatus();
  absl::Status status = emit_(response_);
  batch_.Clear();
  last_name_ = nullptr;
  name_bytes_ = 0;
  return status;
}

void MatchAssembler::EndBlock(const cluster::BlockReport& report) {
  if (report.end_has_name()) {
    name_ = report.end_name();
    line_ = 1;
  }
  line_ += report.end_lines();
  if (report.end_record_start() > 0) {
    record_start_ = layout_.Begin(block_) + report.end_record_start();
  }
  ++block_;
  rows_taken_ = rows_seen_ = 0;
}

}  // namespace mpcmatch
