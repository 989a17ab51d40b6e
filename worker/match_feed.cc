#include "worker/match_feed.h"

#include <algorithm>
#include <utility>

#include "common/wire/report_options.h"

namespace mpcmatch {
namespace {

// Matches can be dense and costly, so a search for a few of them starts small and doubles.
constexpr uint64_t kSmallStep = 128;
// Listing this many matches in vain costs about as much as one more step does.
constexpr size_t kWastePerRecord = 32;
// Enough that neither strand of one pattern ever has to stop short of a step.
constexpr size_t kMatchesPerStep = 2 * kCursorStep;

}  // namespace

MatchFeed::MatchFeed(const Machine& machine, MatchCursor& cursor,
                     const cluster::ReportOptions& options, const Cancellation& cancellation)
    : begin_(machine.begin()),
      end_(machine.end()),
      cursor_(cursor),
      counts_settled_(options.count_settled()),
      cancellation_(cancellation),
      reached_(begin_),
      step_(options.limit() > 0 || options.drop_overlaps() || ReportsRecords(options)
                ? kSmallStep
                : kCursorStep) {
  if (options.drop_overlaps()) overlap_filter_.emplace(machine, cursor);
}

[[gnu::noinline]] bool MatchFeed::Refill(size_t limit, Locator* follower) {
  while (step_is_used_up() && reached_ < std::min(begin_ + limit, end_) &&
         !cancellation_.cancelled()) {
    if (follower != nullptr) follower->MoveTo(reached_ - begin_);
    const uint64_t step_end = EndOfNextStep();
    matches_.clear();
    next_ = wasted_ = 0;
    reached_ = cursor_.Advance(step_end, kMatchesPerStep, matches_);
    if (!overlap_filter_) continue;
    overlap_filter_->Apply(matches_);
    if (!counts_settled_) continue;
    settled_ += std::erase_if(
        matches_, [this](const Match& match) { return overlap_filter_->IsSettled(match); });
  }
  return !step_is_used_up();
}

// Steps shrink while they reach far into records that their first matches decide.
uint64_t MatchFeed::EndOfNextStep() {
  const bool wasteful = wasted_ > kWastePerRecord * (matches_.size() - wasted_);
  if (wasteful) step_ = std::max(step_ / 4, kSmallStep);
  const uint64_t step = std::exchange(step_, std::min(2 * step_, kCursorStep));
  return std::min(reached_ + step, end_);
}

void MatchFeed::SkipCursorTo(size_t position) {
  if (reached_ < end_) cursor_.SkipTo(reached_ = std::min(begin_ + position, end_));
}

void MatchFeed::SkipPatternTo(PatternId pattern, size_t position) {
  const uint64_t target = std::min(begin_ + position, end_);
  if (target > reached_) cursor_.SkipPatternTo(pattern, target);
}

bool MatchFeed::CountStep(CountSink add) {
  if (reached_ == end_ || cancellation_.cancelled()) return false;
  cursor_.Count(reached_ = EndOfNextStep(), add);
  return true;
}

}  // namespace mpcmatch
