#include "worker/block_reporter.h"

#include <algorithm>
#include <utility>

#include "common/wire/protocol.h"

namespace mpcmatch {
namespace {

// Small enough to stay in the cache between the thread that writes it and the one that reads it.
constexpr size_t kReportSize = 256 * kKiB;
// Matches can be dense and costly, so a search for a few of them starts small and doubles.
constexpr uint64_t kSmallStep = 128;
// Listing this many matches in vain costs about as much as one more step does.
constexpr size_t kWastePerRecord = 32;
// Enough that neither strand of one pattern ever has to stop short of a step.
constexpr size_t kMatchesPerStep = 2 * kCursorStep;

bool WantsFirstsOnly(cluster::Detail detail) {
  return detail == cluster::DETAIL_FIRST_OF_RECORD || detail == cluster::DETAIL_FIRST_OF_PATTERN;
}

}  // namespace

BlockReporter::BlockReporter(const Machine& machine, MatchCursor& cursor,
                             const cluster::ReportOptions& options)
    : machine_(machine),
      block_(machine.block()),
      cursor_(cursor),
      options_(options),
      detail_(options.detail()),
      locator_(block_),
      reader_(block_.text),
      limit_(machine.begin()),
      step_(options.limit() > 0 || options.drop_overlaps() || WantsFirstsOnly(detail_)
                ? kSmallStep
                : kCursorStep) {
  if (RecordPicker::IsWanted(options)) picker_.emplace(machine, options);
  if (options.drop_overlaps()) overlap_filter_.emplace(machine, cursor);
}

cluster::BlockReport BlockReporter::Next(const Cancellation& cancellation) {
  cluster::BlockReport report;
  report.set_block(machine_.index());
  if (detail_ == cluster::DETAIL_COUNT) {
    Count(report, cancellation);
  } else if (detail_ == cluster::DETAIL_COUNT_BY_PATTERN) {
    CountByPattern(report, cancellation);
  } else {
    ListRows(report, cancellation);
  }
  if (report.last()) report.set_skipped_bytes(cursor_.SkippedBytes());
  return report;
}

void BlockReporter::Count(cluster::BlockReport& report, const Cancellation& cancellation) {
  // More than the limit changes nothing, since the job ends with this block.
  const uint64_t enough = options_.limit() == 0 ? UINT64_MAX : options_.limit();
  uint64_t count = 0;
  while (limit_ < machine_.end() && count < enough && !cancellation.cancelled()) {
    cursor_.Count(limit_ = NextLimit(),
                  [&count](PatternId /*pattern*/, uint64_t more) { count += more; });
  }
  report.set_count(count);
  report.set_last(true);
}

void BlockReporter::CountByPattern(cluster::BlockReport& report, const Cancellation& cancellation) {
  while (limit_ < machine_.end() && !cancellation.cancelled()) {
    cursor_.Count(limit_ = NextLimit(),
                  [this](PatternId pattern, uint64_t more) { pattern_counts_[pattern] += more; });
  }
  auto counted = pattern_counts_.begin();
  for (size_t size = 0; size < kReportSize && counted != pattern_counts_.end();
       size += kPatternCountSize) {
    report.add_counted_patterns(counted->first);
    report.add_pattern_counts(counted->second);
    pattern_counts_.erase(counted++);
  }
  report.set_last(pattern_counts_.empty());
}

// Flattened, since the calls for each row would take as long as its work.
[[gnu::flatten]] void BlockReporter::ListRows(cluster::BlockReport& report,
                                              const Cancellation& cancellation) {
  named_sections_ = name_bytes_ = 0;
  const uint64_t enough = options_.limit() == 0 ? UINT64_MAX : options_.limit();
  while (true) {
    if (next_ < matches_.size()) {
      const Match& match = matches_[next_];
      if (!NeedsRow(match)) {
        PassOver(report);
      } else if (IsFull(report)) {
        break;
      } else if (AddBlankRow(match.start, report)) {
        continue;
      } else {
        AddRow(match, report);
      }
      ++next_;
    } else if (limit_ == machine_.end()) {
      if (picker_ && IsFull(report)) break;
      if (AddBlankRow(limit_, report)) continue;
      AddEnd(report);
      break;
    } else if (cancellation.cancelled() || std::cmp_greater_equal(report.starts_size(), enough)) {
      break;
    } else {
      // Lines that have no index are counted now, while the last step is still in the cache.
      // A small block stays there anyway, and most of its files will need no count.
      if (block_.line_index.empty() && !picker_ && block_.text.size() > kMiB) {
        locator_.MoveTo(limit_ - machine_.begin());
      }
      Refill();
    }
  }
  report.set_texts(std::exchange(texts_, {}));
}

// Steps shrink while they reach far into records that their first matches settle.
uint64_t BlockReporter::NextLimit() {
  const bool wasteful = wasted_ > kWastePerRecord * (matches_.size() - wasted_);
  if (wasteful) step_ = std::max(step_ / 4, kSmallStep);
  const uint64_t step = std::exchange(step_, std::min(2 * step_, kCursorStep));
  return std::min(limit_ + step, machine_.end());
}

void BlockReporter::Refill() {
  if (record_settled_ && record_end_ > limit_) cursor_.SkipTo(limit_ = record_end_);
  const uint64_t limit = NextLimit();
  matches_.clear();
  next_ = wasted_ = 0;
  if (limit > limit_) limit_ = cursor_.Advance(limit, kMatchesPerStep, matches_);
  if (!overlap_filter_) return;
  overlap_filter_->Apply(matches_);
  if (!options_.count_settled()) return;
  settled_ += std::erase_if(
      matches_, [this](const Match& match) { return overlap_filter_->IsSettled(match); });
}

bool BlockReporter::NeedsRow(const Match& match) const {
  if (match.start >= record_end_) return true;
  return detail_ == cluster::DETAIL_FIRST_OF_PATTERN && !record_settled_ &&
         !record_patterns_.contains(match.pattern);
}

// Deals with a match in the record of the last row that needs no row of its own.
void BlockReporter::PassOver(cluster::BlockReport& report) {
  if (record_settled_) ++wasted_;
  // A report of such counts ends only before a new row, so the record's row is still in it.
  if (detail_ == cluster::DETAIL_COUNT_BY_RECORD) ++*report.mutable_counts()->rbegin();
}

bool BlockReporter::IsFull(const cluster::BlockReport& report) const {
  return report.starts_size() * kReportRowSize + texts_.size() + name_bytes_ >= kReportSize;
}

// Adds the next one that is due at or before `position`, and returns whether there was one.
bool BlockReporter::AddBlankRow(uint64_t position, cluster::BlockReport& report) {
  const std::optional<size_t> start =
      picker_ ? picker_->NextUpTo(position - machine_.begin()) : std::nullopt;
  if (!start) return false;
  AddPlace({machine_.begin() + *start, machine_.begin() + *start}, report);
  if (options_.whole_lines()) {
    AddLine(/*starts_here=*/true, block_.NextBreak(*start), report);
  } else {
    AddText("", report);
  }
  return true;
}

void BlockReporter::AddRow(const Match& match, cluster::BlockReport& report) {
  AddPlace(match, report);
  const bool needs_text = detail_ == cluster::DETAIL_MATCHES || NoteInRecord(match, report);
  if (picker_) picker_->NoteMatch();
  if (!needs_text || picker_) {
    AddText("", report);
  } else if (options_.whole_lines()) {
    const bool starts_here = locator_.record_start() > 0 || machine_.index() == 0;
    AddLine(starts_here, record_end_ - machine_.begin(), report);
  } else {
    const uint64_t size = std::min<uint64_t>(match.end - match.start, options_.text_limit());
    const auto joined = options_.circular() ? cursor_.TextAcrossOrigin(match, size) : std::nullopt;
    AddText(joined ? *joined : reader_.Read(match.start - machine_.begin(), size), report);
  }
}

// Fills in the columns of a row other than its text.
void BlockReporter::AddPlace(const Match& match, cluster::BlockReport& report) {
  const size_t start = match.start - machine_.begin();
  locator_.MoveTo(start);
  if (locator_.sections() != named_sections_) {
    named_sections_ = locator_.sections();
    const std::string_view name = block_.Name(named_sections_ - 1);
    report.add_names(name.data(), name.size());
    report.add_name_sections(named_sections_);
    name_bytes_ += name.size();
  }
  report.add_starts(start);
  report.add_sizes(match.end - match.start);
  report.add_patterns(match.pattern);
  if (options_.distances()) report.add_distances(match.distance);
  report.add_columns(start - locator_.record_start());
  report.add_lines(locator_.lines());
  report.add_sections(report.names_size());
}

void BlockReporter::AddText(std::string_view text, cluster::BlockReport& report) {
  report.add_text_sizes(text.size());
  texts_ += text;
}

// Notes that `match` gets a row, and returns whether that is the one to carry its record's text.
bool BlockReporter::NoteInRecord(const Match& match, cluster::BlockReport& report) {
  if (match.start >= record_end_) {
    record_end_ = machine_.begin() + block_.NextBreak(match.start - machine_.begin());
    record_has_text_ = false;
    record_patterns_.clear();
  }
  const bool excludes = options_.excluding_from() > 0 && match.pattern >= options_.excluding_from();
  record_settled_ = detail_ == cluster::DETAIL_FIRST_OF_RECORD || excludes;
  if (detail_ == cluster::DETAIL_COUNT_BY_RECORD) report.add_counts(1);
  if (detail_ == cluster::DETAIL_FIRST_OF_PATTERN) {
    record_patterns_.insert(match.pattern);
    if (record_end_ > limit_) cursor_.SkipPatternTo(match.pattern, record_end_);
  }
  return !excludes && !std::exchange(record_has_text_, true);
}

// The text of the last row is its line, whose part in this block goes up to `end`.
void BlockReporter::AddLine(bool starts_here, size_t end, cluster::BlockReport& report) {
  const size_t begin = locator_.record_start();
  const bool ends_here = end < block_.text.size() || machine_.index() + 1 == machine_.count();
  const bool carried = starts_here && ends_here && end - begin <= kLongestReportedLine;
  if (!carried) report.add_lines_left_out(report.starts_size() - 1);
  AddText(carried ? reader_.Read(begin, end - begin) : "", report);
}

void BlockReporter::AddEnd(cluster::BlockReport& report) {
  locator_.MoveTo(block_.text.size());
  report.set_last(true);
  report.set_count(settled_);
  report.set_end_lines(locator_.lines());
  report.set_end_record_start(locator_.record_start());
  report.set_end_sections(locator_.sections());
  if (locator_.sections() > 0) {
    report.set_end_name(std::string(block_.Name(locator_.sections() - 1)));
  }
}

}  // namespace mpcmatch
