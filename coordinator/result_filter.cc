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
  // Which matches overlap across blocks, and which come before a limit, only the coordinator can
  // tell.
  if (DropsOverlaps(request)) return cluster::DETAIL_MATCHES;
  if (request.count_only()) return cluster::DETAIL_COUNT;
  if (by == v1::COUNT_BY_UNSPECIFIED || request.has_limit()) return cluster::DETAIL_MATCHES;
  return by == v1::COUNT_BY_PATTERN ? cluster::DETAIL_COUNT_BY_PATTERN
                                    : cluster::DETAIL_COUNT_BY_RECORD;
}

// Whether a record's first match is not enough to decide what becomes of it.
bool NeedsJudge(const v1::SearchRequest& request) {
  return DetailFor(request) == cluster::DETAIL_FIRST_OF_PATTERN || request.invert() ||
         WantsContext(request);
}

cluster::Verdicts VerdictsFor(const v1::SearchRequest& request) {
  // Context needs the lines that are no results too.
  if (!SelectsRecords(request) || WantsContext(request)) return cluster::VERDICTS_NONE;
  // Which results come before a limit, only the coordinator can tell.
  const bool counts = !ListsResults(request) && !request.has_limit();
  switch (request.count_by()) {
    case v1::COUNT_BY_PATTERN:
      return counts ? cluster::VERDICTS_COUNTED_BY_PATTERN : cluster::VERDICTS_NONE;
    case v1::COUNT_BY_SECTION:
      return counts ? cluster::VERDICTS_COUNTED_BY_SECTION : cluster::VERDICTS_LISTED;
    case v1::COUNT_BY_RECORD:
      return cluster::VERDICTS_LISTED;
    default:
      return counts ? cluster::VERDICTS_COUNTED : cluster::VERDICTS_LISTED;
  }
}

}  // namespace

cluster::ReportOptions ReportOptionsFor(const v1::SearchRequest& request,
                                        const QueryPatterns& patterns, v1::Format format) {
  const bool lists = ListsResults(request);
  cluster::ReportOptions options;
  options.set_detail(DetailFor(request));
  options.set_whole_lines(lists && format == v1::FORMAT_LINES && request.whole_lines());
  // A preview shows so few results that it fetches their text.
  options.set_text_limit(lists && !request.has_preview() ? request.text_limit() : 0);
  if (!request.not_patterns().empty()) options.set_excluding_from(patterns.FirstExcluding());
  // The number of rows says little about that of the records which the judge will pass.
  if (!NeedsJudge(request)) options.set_limit(request.limit());
  options.set_distances(lists && HasDistances(request));
  options.set_circular(request.circular());
  // Workers go by positions, and a match across an origin would seem to overlap the next record.
  options.set_drop_overlaps(DropsOverlaps(request) && !request.circular());
  options.set_count_settled(options.drop_overlaps() && request.count_only() &&
                            !request.has_limit());
  options.set_invert(request.invert());
  options.set_verdicts(VerdictsFor(request));
  options.set_needed_patterns(request.all_patterns() ? patterns.wanted() : 1);
  options.set_both_strands(patterns.strands() == 2);
  if (options.whole_lines()) {
    options.set_lines_before(request.lines_before());
    options.set_lines_after(request.lines_after());
  }
  return options;
}

ResultFilter::ResultFilter(const v1::SearchRequest& request, const QueryPatterns& patterns,
                           const Segment& segment, const EventHandler& emit)
    : patterns_(patterns),
      segment_(segment),
      count_by_(request.count_by()),
      lists_(ListsResults(request)),
      limit_(request.has_limit() ? request.limit() : UINT64_MAX),
      detail_(DetailFor(request)),
      inverts_(request.invert()),
      has_context_(WantsContext(request)),
      judges_(NeedsJudge(request)),
      last_kept_(DropsOverlaps(request) ? patterns.set().size() : 0),
      judge_(ReportOptionsFor(request, patterns, request.format())),
      batches_(request, patterns, segment, emit),
      context_(request, segment, batches_),
      counts_(count_by_, patterns.wanted(), segment, emit) {
  if (request.has_preview()) preview_.emplace(request, patterns, segment, emit);
}

absl::Status ResultFilter::EndRecordsBefore(uint64_t record_start) {
  if (!judge_.EndsBefore(record_start)) return absl::OkStatus();
  absl::Status status = TakeVerdict();
  judge_.Reset();
  return status;
}

absl::Status ResultFilter::TakeVerdict() {
  const bool kept = judge_.passes() != inverts_ && results_ < limit_;
  if (!has_context_ || !segment_.lines()) {
    return kept ? Keep(judge_.FirstRow(), judge_.held()) : absl::OkStatus();
  }
  if (!kept) return context_.AddOtherLine(judge_.FirstRow());
  ++results_;
  return context_.AddResult(judge_.FirstRow());
}

absl::Status ResultFilter::EndSegment(uint64_t sections_done) {
  MPC_RETURN_IF_ERROR(EndRecordsBefore(UINT64_MAX));
  context_.EndSections(sections_done);
  MPC_RETURN_IF_ERROR(Flush());
  return counts_.EndSegment(sections_done);
}

absl::Status ResultFilter::Count(const Row& row, std::span<const PatternId> patterns) {
  if (count_by_ != v1::COUNT_BY_PATTERN) return counts_.AddToPlaceOf(row);
  for (const PatternId pattern : patterns) AddToPattern(pattern, 1);
  return absl::OkStatus();
}

}  // namespace mpcmatch
