#include "worker/record_reporter.h"

#include <algorithm>
#include <utility>

#include "common/wire/report_options.h"
#include "worker/record_bounds.h"

namespace mpcmatch {

RecordReporter::RecordReporter(const Machine& machine, const cluster::ReportOptions& options,
                               MatchFeed& feed, ReportWriter& writer)
    : block_(machine.block()),
      options_(options),
      first_decides_(options.detail() == cluster::DETAIL_FIRST_OF_RECORD),
      counts_(CountsRecords(options)),
      feed_(feed),
      writer_(writer),
      held_(options),
      judged_(options.verdicts() == cluster::VERDICTS_NONE ? Extent{} : InnerRecords(machine)),
      position_(judged_.begin) {
  if (!RecordPicker::IsWanted(options)) return;
  picker_.emplace(machine, options, judged_.end > 0 ? judged_.end : FirstRecordStart(machine));
}

bool RecordReporter::WriteRows() {
  if (!ListFirstMatches(judged_.begin, nullptr)) return false;
  const bool judged_all = counts_             ? CountResults()
                          : options_.invert() ? ListFailingRecords()
                                              : ListPassingRecords();
  return judged_all && ListFirstMatches(PastAllStarts(block_), picker_ ? &*picker_ : nullptr);
}

bool RecordReporter::ListFirstMatches(size_t limit, RecordPicker* picker) {
  while (!ShouldSend(writer_, feed_, options_)) {
    const Match* match = feed_.Peek(limit, picker == nullptr ? writer_.follower() : nullptr);
    const size_t position = match == nullptr ? block_.text.size() : feed_.OffsetOf(*match);
    if (const auto record = picker == nullptr ? std::nullopt : picker->NextUpTo(position)) {
      AddBlankRow(*record);
    } else if (match != nullptr) {
      ListIfFirst(*match);
    } else {
      return true;
    }
  }
  return false;
}

void RecordReporter::ListIfFirst(const Match& match) {
  feed_.Pop();
  if (feed_.OffsetOf(match) >= next_start_) {
    next_start_ = NextRecordStart(block_, feed_.OffsetOf(match));
    has_text_ = picker_.has_value();  // Its blank row has.
    held_.Clear();
  }
  if (!first_decides_ && !held_.Add(match.pattern)) return;
  AddRow(match, next_start_, !held_.excluded() && !std::exchange(has_text_, true));
  if (picker_) picker_->NoteMatch();
  if (first_decides_ || held_.excluded()) {
    feed_.SkipTo(next_start_);
  } else {
    feed_.SkipPatternTo(match.pattern, next_start_);
  }
}

// These three are flattened, since the calls for each record would take as long as its work.
[[gnu::flatten]] bool RecordReporter::ListPassingRecords() {
  while (!ShouldSend(writer_, feed_, options_)) {
    const Match* match = feed_.Peek(judged_.end, writer_.follower());
    if (match == nullptr) return true;
    const Match first = *match;
    const size_t next_start = NextRecordStart(block_, feed_.OffsetOf(first));
    if (!Judge(first, next_start)) continue;
    AddRow(first, next_start, /*with_text=*/true);
    writer_.MarkAsResult();
  }
  return false;
}

[[gnu::flatten]] bool RecordReporter::ListFailingRecords() {
  while (position_ < judged_.end) {
    if (writer_.is_full()) return false;
    const Extent record{position_, NextRecordStart(block_, position_)};
    position_ = record.end;
    const Match* match = feed_.Peek(record.end);
    if (match != nullptr && Judge(*match, record.end)) continue;
    AddBlankRow(record);
    writer_.MarkAsResult();
  }
  return true;
}

[[gnu::flatten]] bool RecordReporter::CountResults() {
  const bool by_section = options_.verdicts() == cluster::VERDICTS_COUNTED_BY_SECTION;
  const bool by_pattern = options_.verdicts() == cluster::VERDICTS_COUNTED_BY_PATTERN;
  Locator* const follower = writer_.follower();
  while (position_ < judged_.end) {
    if (writer_.is_full()) return false;
    if (!options_.invert()) {
      const Match* match = feed_.Peek(judged_.end, follower);
      if (match == nullptr) break;
      position_ = feed_.OffsetOf(*match);
    }
    const Extent starts{position_, by_section
                                       ? std::min(NextSectionStart(block_, position_), judged_.end)
                                       : judged_.end};
    position_ = starts.end;

    uint64_t passed = 0;
    while (const Match* match = feed_.Peek(starts.end, follower)) {
      if (!Judge(*match, NextRecordStart(block_, feed_.OffsetOf(*match)))) continue;
      ++passed;
      if (!by_pattern) continue;
      for (const PatternId pattern : held_.held()) writer_.CountForPattern(pattern, 1);
    }
    const uint64_t count = options_.invert() ? CountRecords(block_, starts) - passed : passed;
    if (count > 0) writer_.AddCountOfResults(starts.end - 1, count);
  }
  return true;
}

bool RecordReporter::Judge(const Match& first, size_t next_start) {
  if (first_decides_) {
    feed_.Pop();
    feed_.SkipTo(next_start);
    return true;
  }
  held_.Clear();
  for (const Match* match = &first; match != nullptr; match = feed_.Peek(next_start)) {
    feed_.Pop();
    if (!held_.Add(match->pattern)) continue;
    if (held_.excluded()) {
      feed_.SkipTo(next_start);
    } else {
      feed_.SkipPatternTo(match->pattern, next_start);
    }
  }
  return held_.passes();
}

void RecordReporter::AddRow(const Match& match, size_t next_start, bool with_text) {
  writer_.StartRow(match);
  if (!with_text) {
    writer_.AddNoText();
  } else if (options_.whole_lines()) {
    writer_.AddLine(next_start);
  } else {
    writer_.AddTextOf(match);
  }
  if (counts_) writer_.AddCount(1);
}

void RecordReporter::AddBlankRow(Extent record) {
  writer_.StartBlankRow(record);
  if (options_.whole_lines()) {
    writer_.AddLine(record.end);
  } else {
    writer_.AddNoText();
  }
  if (counts_) writer_.AddCount(1);
}

}  // namespace mpcmatch
