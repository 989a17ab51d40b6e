#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include <absl/container/flat_hash_map.h>

#include "common/algorithms/core/match_cursor.h"
#include "common/block/locator.h"
#include "common/kernels/extent.h"
#include "common/wire/protocol.h"
#include "worker/match_feed.h"

namespace mpcmatch {

// Fills in the reports on one block, one after another. Rows must come by rising position, which is
// as in worker/record_bounds.h. What is done for each row is defined here, since a call would take
// as long as its work.
class ReportWriter {
 public:
  // The references must outlive this.
  ReportWriter(const Machine& machine, const MatchCursor& cursor,
               const cluster::ReportOptions& options);

  // Each row needs one of these two, and then one of the three that give it a text.
  void StartRow(const Match& match) {
    const size_t start = match.start - machine_.begin();
    Locate(start);
    record_start_ = locator_.record_start();
    AddColumns(start, match);
  }
  void StartBlankRow(Extent record) {
    // In a run of lines, each is known to be the next without a look at the text.
    if (record.begin == next_line_start_) {
      ++line_;
    } else {
      Locate(record.begin);
      NoteEndOfSection();
    }
    next_line_start_ = record.end < section_end_ ? record.end : kNoStart;
    record_start_ = record.begin;
    AddColumns(record.begin, {});
  }

  void AddNoText() { report_.add_text_sizes(0); }
  void AddTextOf(const Match& match) {
    const uint64_t size = std::min<uint64_t>(match.end - match.start, options_.text_limit());
    if (options_.circular() && AddTextAcrossOrigin(match, size)) return;
    AddText(reader_.Read(match.start - machine_.begin(), size));
  }
  // The row's line, after which the next one starts at `next_start`.
  void AddLine(size_t next_start) {
    const bool has_feed = next_start <= block_.text.size();
    size_t size = next_start - 1 - record_start_;
    if (has_feed && size > 0 && block_.text[next_start - 2] == '\r') --size;
    const bool whole = (record_start_ > 0 || machine_.index() == 0) && (has_feed || ends_text_);
    if (whole && size <= kLongestReportedLine) return AddText(reader_.Read(record_start_, size));
    report_.add_lines_left_out(rows() - 1);
    AddNoText();
  }

  // For the options with which the rows have counts.
  void AddCount(uint64_t count) { report_.add_counts(count); }
  // Says that the worker has judged the last row's record to be a result. Such rows must follow
  // each other.
  void MarkAsResult() {
    if (report_.results_end() == 0) report_.set_results_begin(rows() - 1);
    report_.set_results_end(rows());
  }
  // A whole row, which stands for `count` results. The last of their records holds `position`.
  void AddCountOfResults(size_t position, uint64_t count);
  void CountForPattern(PatternId pattern, uint64_t count) { pattern_counts_[pattern] += count; }

  // Says where the block's last record and section start.
  void AddEnd();
  // Makes this report the last, unless the counts by pattern need further ones. Then call it again
  // for each of those.
  void Close();

  // Ends the report, and begins the next.
  cluster::BlockReport Take();

  size_t rows() const { return report_.starts_size(); }
  bool is_full() const { return rows() * kReportRowSize + texts_.size() + name_bytes_ >= kSize; }

  // For MatchFeed::Peek, if no later row lies before the match that it finds. Lines are then
  // counted while they are still in the cache. Null if there is no need.
  Locator* follower() { return follows_ ? &locator_ : nullptr; }

 private:
  // Small enough to stay in the cache between the thread that writes it and the one that reads it.
  static constexpr size_t kSize = 256 * kKiB;
  static constexpr size_t kNoStart = SIZE_MAX;

  void Locate(size_t position) {
    locator_.MoveTo(position);
    line_ = locator_.lines();
    if (locator_.sections() != named_sections_) AddName();
  }

  void AddColumns(size_t start, const Match& match) {
    report_.add_starts(start);
    report_.add_sizes(match.end - match.start);
    report_.add_patterns(match.pattern);
    if (options_.distances()) report_.add_distances(match.distance);
    report_.add_columns(start - record_start_);
    report_.add_lines(line_);
    report_.add_sections(report_.names_size());
  }

  void AddText(std::string_view text) {
    report_.add_text_sizes(text.size());
    texts_ += text;
  }

  [[gnu::noinline]] void AddName();
  void NoteEndOfSection();
  [[gnu::noinline]] bool AddTextAcrossOrigin(const Match& match, size_t size);

  const Machine& machine_;
  const Block& block_;
  const MatchCursor& cursor_;
  const cluster::ReportOptions& options_;
  const bool ends_text_;
  const bool follows_;
  Locator locator_;
  TextReader reader_;
  absl::flat_hash_map<PatternId, uint32_t> pattern_counts_;  // Not yet in a report.

  cluster::BlockReport report_;
  std::string texts_;
  size_t name_bytes_ = 0;
  size_t named_sections_ = 0;  // The locator's count when the report last got a name.

  // Of the last row.
  size_t record_start_ = 0;
  uint32_t line_ = 0;
  // Of the last blank row, if it is in this report and the next line is in its section.
  size_t next_line_start_ = kNoStart;
  size_t section_end_ = 0;
};

// Whether the report should be sent before it gets another row. Once it has as many rows as the
// coordinator will probably want, a further step of the search is not worth waiting for.
inline bool ShouldSend(const ReportWriter& writer, const MatchFeed& feed,
                       const cluster::ReportOptions& options) {
  return writer.is_full() ||
         (feed.step_is_used_up() && options.limit() > 0 && writer.rows() >= options.limit());
}

}  // namespace mpcmatch
