#include "worker/block_reporter.h"

#include <algorithm>

namespace mpcmatch {
namespace {

// Small enough to stay in the cache between the thread that writes it and the one that reads it.
constexpr size_t kReportSize = 256 * kKiB;
constexpr size_t kRowSize = 32;
// Matches can be dense and costly, so a search for a few of them starts small and doubles.
constexpr uint64_t kFirstStepUnderALimit = 256;
// Enough that neither strand of one pattern ever has to stop short of a step.
constexpr size_t kMatchesPerStep = 2 * kCursorStep;
// Longer lines are left for the coordinator to fetch in parts.
constexpr size_t kLongestInlineLine = 64 * kKiB;

}  // namespace

BlockReporter::BlockReporter(const Machine& machine, MatchCursor& cursor,
                             const cluster::ReportOptions& options)
    : machine_(machine),
      block_(machine.block()),
      cursor_(cursor),
      options_(options),
      locator_(block_),
      limit_(machine.begin()),
      step_(options.limit() > 0 ? kFirstStepUnderALimit : kCursorStep) {}

size_t BlockReporter::SizeOf(const cluster::BlockReport& report) {
  size_t size = sizeof report + report.starts_size() * kRowSize + report.texts().size();
  for (const std::string& name : report.names()) size += name.size();
  return size + report.end_name().size();
}

// Flattened, since the calls for each row would take as long as its work.
[[gnu::flatten]] cluster::BlockReport BlockReporter::Next(const Cancellation& cancellation) {
  cluster::BlockReport report;
  report.set_block(machine_.index());
  if (options_.count_only()) {
    Count(report, cancellation);
    return report;
  }
  named_sections_ = name_bytes_ = 0;
  while (report.starts_size() * kRowSize + texts_.size() + name_bytes_ < kReportSize) {
    if (next_ < matches_.size()) {
      AddRow(matches_[next_++], report);
    } else if (limit_ == machine_.end()) {
      AddEnd(report);
      break;
    } else if (cancellation.cancelled() ||
               (options_.limit() > 0 &&
                static_cast<uint64_t>(report.starts_size()) >= options_.limit())) {
      break;
    } else {
      Refill();
    }
  }
  report.set_texts(std::exchange(texts_, {}));
  return report;
}

uint64_t BlockReporter::NextLimit() {
  const uint64_t step = std::exchange(step_, std::min(2 * step_, kCursorStep));
  return std::min(limit_ + step, machine_.end());
}

void BlockReporter::Count(cluster::BlockReport& report, const Cancellation& cancellation) {
  // More than the limit changes nothing, since the job ends with this block.
  const uint64_t enough = options_.limit() == 0 ? UINT64_MAX : options_.limit();
  uint64_t count = 0;
  while (limit_ < machine_.end() && count < enough && !cancellation.cancelled()) {
    count += cursor_.Count(limit_ = NextLimit());
  }
  report.set_count(count);
  report.set_last(true);
}

void BlockReporter::Refill() {
  // Lines that have no index are counted now, while the last step is still in the cache.
  if (block_.line_index.empty()) locator_.MoveTo(limit_ - machine_.begin());
  matches_.clear();
  next_ = 0;
  limit_ = cursor_.Advance(NextLimit(), kMatchesPerStep, matches_);
}

void BlockReporter::AddRow(const Match& match, cluster::BlockReport& report) {
  const size_t start = match.start - machine_.begin();
  locator_.MoveTo(start);
  if (options_.first_of_record() &&
      std::exchange(last_record_, locator_.record_start()) == locator_.record_start()) {
    return;
  }
  if (locator_.sections() != named_sections_) {
    named_sections_ = locator_.sections();
    const std::string_view name = block_.Name(named_sections_ - 1);
    report.add_names(name.data(), name.size());
    name_bytes_ += name.size();
  }
  report.add_starts(start);
  report.add_sizes(match.end - match.start);
  report.add_patterns(match.pattern);
  report.add_columns(start - locator_.record_start());
  report.add_lines(locator_.lines());
  report.add_sections(report.names_size());
  const std::string_view text = TextOf(start, match.end - match.start);
  report.add_text_sizes(text.size());
  texts_ += text;
}

std::string_view BlockReporter::TextOf(size_t start, uint64_t size) const {
  if (!options_.whole_lines()) {
    return block_.text.substr(start, std::min<uint64_t>(size, options_.text_limit()));
  }
  const size_t begin = locator_.record_start();
  const size_t limit = std::min(begin + kLongestInlineLine, block_.text.size());
  const size_t end = block_.NextBreak(begin, limit);
  const bool starts_here = begin > 0 || machine_.index() == 0;
  return starts_here && end < limit ? block_.text.substr(begin, end - begin) : std::string_view();
}

void BlockReporter::AddEnd(cluster::BlockReport& report) {
  locator_.MoveTo(block_.text.size());
  report.set_last(true);
  report.set_end_lines(locator_.lines());
  report.set_end_record_start(locator_.record_start());
  if (locator_.sections() > 0) {
    report.set_end_has_name(true);
    report.set_end_name(std::string(block_.Name(locator_.sections() - 1)));
  }
}

}  // namespace mpcmatch
