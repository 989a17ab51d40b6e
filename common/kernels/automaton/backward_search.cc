#include "common/kernels/automaton/backward_search.h"

#include <algorithm>

namespace mpcmatch {
namespace {

// Longer than most lines, whose end resolves everything.
constexpr int64_t kFirstLookAhead = 256;
// A try that fails costs a third of the next one, all of them together.
constexpr int64_t kLookAheadGrowth = 4;
// Bounds the matches that are held at once.
constexpr int64_t kCheckpointDistance = 32 * kKiB;

// `distance` bytes after `offset`, not counting a stretch that repeats: few states die in one, and
// a sweep mostly leaps over it.
int64_t LookAhead(const Passage& passage, int64_t offset, int64_t distance) {
  const std::string_view text = passage.text();
  int64_t at = offset + distance / 2;
  while (at + Sweep::kPeriod < std::ssize(text) && text[at] == text[at + Sweep::kPeriod]) ++at;
  return at + distance / 2;
}

}  // namespace

Border SummariseBlock(const Automaton& automaton, const Passage& passage) {
  const int64_t size = passage.block_end();
  Sweep sweep(automaton, passage);
  const auto sweep_from = [&](int64_t offset, const Border& border) {
    sweep.StartAt(passage.Align(offset, automaton.reads_utf8), border);
    sweep.RunTo(0);
    return sweep.border();
  };
  const int64_t record_end = passage.block().NextBreak(0);
  const Border unknown = UnknownBorder(automaton);
  for (int64_t ahead = kFirstLookAhead; ahead <= record_end / 8; ahead *= kLookAheadGrowth) {
    const int64_t top = ahead == kFirstLookAhead ? ahead : LookAhead(passage, 0, ahead);
    if (top >= record_end) break;
    if (Border border = sweep_from(top, unknown); IsResolved(border)) return border;
  }
  if (record_end < size || !passage.is_left()) {
    sweep.StartAtEnd(record_end);
    sweep.RunTo(0);
    return sweep.border();
  }
  return sweep_from(
      size, CountExits(automaton) > kMostSummarisedExits ? unknown : IdentityBorder(automaton));
}

Border SweepBlock(const Automaton& automaton, const Passage& passage, const Border& at_end) {
  Sweep sweep(automaton, passage);
  sweep.StartAt(passage.Align(passage.block_end(), automaton.reads_utf8), at_end);
  sweep.RunTo(0);
  return sweep.border();
}

BackwardSearch::BackwardSearch(const Automaton& automaton, const Passage& passage,
                               const Border* at_end)
    : automaton_(automaton),
      passage_(passage),
      at_end_(at_end),
      sweep_(automaton, passage),
      look_ahead_(kFirstLookAhead) {}

// Leaves the sweep after `offset` with nothing pending, having gone no further than twice as far.
void BackwardSearch::StartAhead(int64_t offset) {
  const bool utf8 = automaton_.reads_utf8;
  const int64_t end =
      at_end_ == nullptr ? passage_.end() : passage_.Align(passage_.block_end(), utf8);
  for (int64_t top = offset + look_ahead_; top < end;) {
    sweep_.StartAt(passage_.Align(top, utf8), UnknownBorder(automaton_));
    for (int64_t read = look_ahead_ / 32; read <= look_ahead_ / 2; read *= 2) {
      sweep_.RunTo(top - read);
      if (IsResolved(sweep_.border())) return;
    }
    look_ahead_ *= kLookAheadGrowth;
    top = LookAhead(passage_, offset, look_ahead_);
  }
  at_end_ == nullptr ? sweep_.StartAtEnd(end) : sweep_.StartAt(end, *at_end_);
}

void BackwardSearch::Cover(int64_t offset) {
  // Stretches grow while one follows closely on another.
  const bool follows = covered_until_ > 0 && offset < covered_until_ + look_ahead_;
  look_ahead_ =
      follows ? std::min(kLookAheadGrowth * look_ahead_, 4 * kCheckpointDistance) : kFirstLookAhead;
  StartAhead(offset);
  covered_until_ = sweep_.offset();
  listed_until_ = offset;
  checkpoints_.clear();
  while (true) {
    const Checkpoint& last =
        checkpoints_.emplace_back(Checkpoint{sweep_.offset(), sweep_.border()});
    // Full counters make a border large, and then there are fewer.
    const int64_t next =
        last.offset - std::max<int64_t>(kCheckpointDistance, 16 * last.border.size());
    if (next <= offset) return;
    sweep_.RunTo(next);
  }
}

std::optional<Span> BackwardSearch::Find(int64_t from, int64_t limit) {
  while (from < limit) {
    if (from >= listed_until_) {
      while (checkpoints_.back().offset <= from) checkpoints_.pop_back();
      listed_until_ = checkpoints_.back().offset;
      matches_.clear();
      sweep_.StartAt(listed_until_, checkpoints_.back().border);
      sweep_.RunTo(from, &matches_);
    }
    while (!matches_.empty() && matches_.back().start < passage_.PositionOf(from))
      matches_.pop_back();
    if (matches_.empty()) {
      from = listed_until_;
    } else if (matches_.back().start < passage_.PositionOf(limit)) {
      return matches_.back();
    } else {
      break;
    }
  }
  return std::nullopt;
}

}  // namespace mpcmatch
