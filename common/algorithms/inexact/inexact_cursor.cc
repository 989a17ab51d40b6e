#include "common/algorithms/inexact/inexact_cursor.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {
namespace {

// For more patterns, seeds in the unpacked text are quicker than a sieve for each.
constexpr size_t kMostSievedInPlaceOfSeeds = 8;

// What the machines of a worker share.
struct PackedPatterns {
  static std::vector<Dictionary::Entry> EntriesOf(std::span<const Piece> pieces) {
    std::vector<Dictionary::Entry> entries;
    for (const Piece& piece : pieces) {
      entries.push_back({static_cast<uint32_t>(piece.begin), static_cast<uint32_t>(piece.size)});
    }
    return entries;
  }

  PackedPatterns(const InexactPatterns& patterns, MemoryBudget& memory)
      : entries(EntriesOf(patterns.pieces)),
        matcher(patterns.alphabet, patterns.elements, entries, patterns.tolerance.most, memory) {}

  const std::vector<Dictionary::Entry> entries;
  const PackedMatcher matcher;
};

const PackedMatcher* PackedMatcherForMismatches(Machine& machine, const Subquery& query,
                                                InexactFilter filter) {
  const Tolerance& tolerance = query.outline.tolerance;
  const bool may_scan =
      filter == InexactFilter::kScan ||
      (query.plan.shortcuts && query.plan.patterns.size() <= kMostSievedInPlaceOfSeeds);
  if (machine.block().text.packed() == nullptr || !may_scan || tolerance.Slack() > 0 ||
      tolerance.circular) {
    return nullptr;
  }
  const auto compile = [&] { return PackedPatterns(InexactPatternsOf(query), machine.memory()); };
  return &query.Shared<PackedPatterns>(0, compile).matcher;
}

}  // namespace

Task<LocalInexactSearch> LocalInexactSearch::Prepare(Machine& machine, const Subquery& query,
                                                     InexactFilter filter) {
  const auto& matcher = query.Shared<absl::StatusOr<std::unique_ptr<const InexactMatcher>>>(0, [&] {
    return InexactMatcher::Compile(InexactPatternsOf(query), filter, query.histogram,
                                   machine.memory());
  });
  if (!matcher.ok()) co_await machine.Fail(matcher.status());
  std::shared_ptr<const Surroundings> surroundings =
      co_await Surroundings::Fetch(machine, (*matcher)->reach(), query.outline.tolerance.circular);
  co_return LocalInexactSearch{query.plan.patterns, matcher->get(),
                               PackedMatcherForMismatches(machine, query, filter),
                               machine.block().text.packed(), std::move(surroundings)};
}

InexactCursor::Reading::Reading(const LocalInexactSearch& search, Topology topology)
    : text(*search.surroundings, topology, search.matcher->shortest_match()),
      scanner(*search.matcher) {}

InexactCursor::InexactCursor(LocalInexactSearch search, Topology topology)
    : search_(std::move(search)),
      topology_(topology),
      end_(search_.surroundings->block().end),
      passed_(search_.surroundings->block().begin) {}

uint64_t InexactCursor::Advance(uint64_t limit, size_t max_matches, std::vector<Match>& out) {
  const auto enough = [&out, most = out.size() + max_matches] { return out.size() >= most; };
  while (passed_ < limit && !enough()) {
    Step(
        limit, [&out](const Match& match) { out.push_back(match); }, enough);
  }
  SkipTo(passed_);
  return passed_;
}

void InexactCursor::Count(uint64_t limit, CountSink add) {
  while (passed_ < limit) {
    Step(
        limit, [add](const Match& match) { add(match.pattern, 1); }, [] { return false; });
  }
  SkipTo(passed_);
}

void InexactCursor::SkipTo(uint64_t position) {
  passed_ = position;
  if (passed_ == end_) reading_.reset();
}

void InexactCursor::SkipPatternTo(PatternId pattern, uint64_t position) {
  skipped_ = {.end = position, .pattern = pattern};
}

bool InexactCursor::ListWithin(uint64_t cycles, std::vector<Match>& out) {
  const auto enough = [&] { return reading_ != nullptr && reading_->scanner.work() > cycles; };
  while (passed_ < end_ && !enough()) {
    Step(
        end_, [&out](const Match& match) { out.push_back(match); }, enough);
  }
  return passed_ == end_;
}

template <typename Take, typename Enough>
void InexactCursor::Step(uint64_t limit, Take take, Enough enough) {
  if (reading_ == nullptr) reading_ = std::make_unique<Reading>(search_, topology_);
  Reading& reading = *reading_;
  if (passed_ >= reading.filtered_to) Filter();
  limit = std::min(limit, reading.filtered_to);
  for (; reading.next < reading.candidates.size(); ++reading.next) {
    const InexactCandidate candidate = reading.candidates[reading.next];
    const std::optional<UnrolledText::Start> start = reading.text.StartAt(candidate.start);
    if (!start || start->position < passed_) continue;
    if (start->position >= limit || (start->position > passed_ && enough())) {
      limit = std::min(limit, start->position);
      break;
    }
    passed_ = start->position;
    const PatternId id = search_.ids[candidate.pattern];
    if (id == skipped_.pattern && passed_ < skipped_.end) continue;
    if (const std::optional<Site> site =
            reading.scanner.Verify(candidate.pattern, start->in_record)) {
      take(Match{passed_, passed_ + site->length, id, site->distance});
    }
  }
  passed_ = limit;
}

void InexactCursor::Filter() {
  Reading& reading = *reading_;
  reading.candidates.clear();
  reading.next = 0;
  UnrolledText& text = reading.text;
  if (passed_ >= text.starts().end) {
    if (search_.packed != nullptr && FilterPacked()) return;
    // What follows the starts is read too, so they should be many beside it.
    const uint64_t starts = std::max(kCursorStep, 2 * search_.surroundings->reach().after);
    text.Load({passed_, std::min(passed_ + starts, end_)});
  }
  const Extent offsets = text.OffsetsFrom(passed_);
  reading.filtered_to = offsets.empty() ? text.starts().end
                                        : text.PositionFrom(reading.scanner.FindCandidates(
                                              text.text(), offsets, reading.candidates));
}

bool InexactCursor::FilterPacked() {
  // A match from a later start may leave the block.
  const Extent block = search_.surroundings->block();
  const uint64_t seam = block.end - std::min(block.size(), search_.surroundings->reach().after);
  const Extent starts{passed_, std::min(passed_ + kCursorStep, seam)};
  thread_local std::vector<DictionaryHit> hits;
  if (starts.empty() || !search_.packed->Sieve(*search_.packed_text, starts - block.begin, hits)) {
    return false;
  }
  Reading& reading = *reading_;
  reading.filtered_to = starts.end;
  if (hits.empty()) return true;
  const Extent loaded = Extent{hits.front().start, hits.back().start + uint64_t{1}} + block.begin;
  reading.text.Load(loaded);
  const auto first = static_cast<uint32_t>(reading.text.OffsetsFrom(loaded.begin).begin);
  for (const auto [start, entry] : hits) {
    reading.candidates.push_back({first + (start - hits.front().start), entry});
  }
  return true;
}

std::optional<std::string> InexactCursor::TextAcrossOrigin(const Match& match, size_t size) const {
  const Surroundings& surroundings = *search_.surroundings;
  // Only the cursor that gave the match is sure to have the text at both of its ends.
  if (topology_ == Topology::kLinear || !std::ranges::binary_search(search_.ids, match.pattern)) {
    return std::nullopt;
  }
  if ((record_ & ExtentAt(match.start, 1)).empty()) record_ = surroundings.RecordOf(match.start);
  if (match.end <= record_.end) return std::nullopt;
  std::string text;
  surroundings.Append(record_ & ExtentAt(match.start, size), text);
  surroundings.Append(ExtentAt(record_.begin, size - text.size()), text);
  return text;
}

}  // namespace mpcmatch
