#include "worker/block_reporter.h"

#include "common/wire/report_options.h"
#include "worker/record_bounds.h"

namespace mpcmatch {

BlockReporter::BlockReporter(const Machine& machine, MatchCursor& cursor,
                             const cluster::ReportOptions& options,
                             const Cancellation& cancellation)
    : block_(machine.block()),
      cursor_(cursor),
      options_(options),
      feed_(machine, cursor, options, cancellation),
      writer_(machine, cursor, options) {
  if (ReportsRecords(options)) records_.emplace(machine, options, feed_, writer_);
}

cluster::BlockReport BlockReporter::Next() {
  const cluster::Detail detail = options_.detail();
  if (detail == cluster::DETAIL_COUNT || detail == cluster::DETAIL_COUNT_BY_PATTERN) {
    Count();
    writer_.Close();
  } else if (records_                            ? records_->WriteRows()
             : detail == cluster::DETAIL_MATCHES ? ListMatches()
                                                 : CountByRecord()) {
    writer_.AddEnd();
    writer_.Close();
  }
  cluster::BlockReport report = writer_.Take();
  if (report.last()) {
    report.set_count(count_ + feed_.settled());
    report.set_skipped_bytes(cursor_.SkippedBytes());
  }
  return report;
}

void BlockReporter::Count() {
  const bool by_pattern = options_.detail() == cluster::DETAIL_COUNT_BY_PATTERN;
  const auto add = [&](PatternId pattern, uint64_t more) {
    count_ += more;
    if (by_pattern) writer_.CountForPattern(pattern, more);
  };
  // More than the limit changes nothing, since the job ends with this block.
  const uint64_t enough = options_.limit() == 0 ? UINT64_MAX : options_.limit();
  while (count_ < enough && feed_.CountStep(add)) {
  }
}

// Flattened, since the calls for each row would take as long as its work.
[[gnu::flatten]] bool BlockReporter::ListMatches() {
  Locator* const follower = writer_.follower();
  while (!ShouldSend(writer_, feed_, options_)) {
    const Match* match = feed_.Peek(block_.text.size(), follower);
    if (match == nullptr) return true;
    feed_.Pop();
    writer_.StartRow(*match);
    writer_.AddTextOf(*match);
  }
  return false;
}

bool BlockReporter::CountByRecord() {
  while (!writer_.is_full()) {
    const Match* first = feed_.Peek(block_.text.size(), writer_.follower());
    if (first == nullptr) return true;
    writer_.StartRow(*first);
    writer_.AddNoText();
    const size_t next_start = NextRecordStart(block_, feed_.OffsetOf(*first));
    uint64_t count = 0;
    for (; feed_.Peek(next_start) != nullptr; feed_.Pop()) ++count;
    writer_.AddCount(count);
  }
  return false;
}

}  // namespace mpcmatch
