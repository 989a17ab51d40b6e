#include "common/kernels/automaton/sweep.h"

#include <algorithm>
#include <bit>

#include "common/base/utf8.h"

namespace mpcmatch {
namespace {

// Lists that are no longer in use are dropped when all take this much. A summary takes half at
// most.
constexpr uint64_t kMostListMemory = 16 * kMiB;

// A sweep goes through few different steady states, or else gains little from them.
constexpr size_t kMostIdleFilters = 64;
// Where there is little to skip, a try is made only this often.
constexpr int64_t kBytesBetweenSkips = 16;

bool MindsWords(Assertion assertion) {
  const bool among_others = assertion.Holds(Neighbour::kOther, Neighbour::kOther);
  return assertion.Holds(Neighbour::kWord, Neighbour::kOther) != among_others ||
         assertion.Holds(Neighbour::kOther, Neighbour::kWord) != among_others ||
         assertion.Holds(Neighbour::kWord, Neighbour::kWord) != among_others ||
         assertion.Holds(Neighbour::kWideWord, Neighbour::kOther) != among_others;
}

// In text that repeats, the ends up to `recent` move along with a sweep, and the others stay.
Border WithEndsMovedBack(Border border, uint64_t recent, int64_t distance) {
  for (Exits& exits : border) {
    if (exits.end <= recent) exits.end -= distance;
  }
  return border;
}

}  // namespace

Sweep::Sweep(const Automaton& automaton, const Passage& passage)
    : automaton_(automaton),
      passage_(passage),
      outcomes_(automaton.ends_earliest),
      reversed_(automaton),
      minds_words_(std::ranges::any_of(automaton.states, MindsWords, &State::assertion)),
      by_state_(automaton.states.size()),
      due_((reversed_.empty_states().size() + 63) / 64) {
  for (const StateId state : reversed_.counters()) counters_.emplace_back(automaton.states[state]);
}

void Sweep::Reset(int64_t offset) {
  offset_ = skips_from_ = offset;
  quiet_ = false;
  ready_.clear();
  taken_.clear();
  for (const uint32_t counter : busy_counters_) counters_[counter].Clear();
  busy_counters_.clear();
  outcomes_.Clear();
}

void Sweep::StartAt(int64_t offset, const Border& border) {
  Reset(offset);
  for (const Exits& exits : border) {
    const Outcome outcome = {exits.end, outcomes_.NumberOf(exits.pending)};
    if (automaton_.states[exits.state].is_counter()) {
      PushToCounter(std::ranges::lower_bound(reversed_.counters(), exits.state) -
                        reversed_.counters().begin(),
                    now_ - exits.farthest, now_ - exits.nearest, outcome);
    } else {
      ready_.push_back({exits.state, outcome});
    }
  }
}

void Sweep::StartAtEnd(int64_t offset) {
  Reset(offset);
  Propagate();
}

Border Sweep::border() const {
  Border border;
  for (const auto& [state, outcome] : ready_) {
    border.push_back({state, 0, 0, outcomes_.ListOf(outcome.pending), outcome.end});
  }
  for (const uint32_t counter : busy_counters_) {
    const StateId state = reversed_.counters()[counter];
    const int64_t most = automaton_.states[state].counts.max - 1;
    for (const Counter::Entry& entry : counters_[counter].entries()) {
      if (now_ - entry.last > most) continue;
      border.push_back({state, static_cast<uint32_t>(now_ - entry.last),
                        static_cast<uint32_t>(std::min(now_ - entry.first, most)),
                        outcomes_.ListOf(entry.outcome.pending), entry.outcome.end});
    }
  }
  return border;
}

void Sweep::RunTo(int64_t target, std::vector<Span>* matches) {
  const auto found = [matches] { return matches == nullptr ? 0 : matches->size(); };
  uint64_t memory_in_use = outcomes_.memory();
  for (int64_t repeats_from = offset_; offset_ - target > 2 * kPeriod;) {
    if (repeats_from >= offset_) repeats_from = StartOfRepetition(target);
    const int64_t next = offset_ - kPeriod;
    const bool may_leap = next - repeats_from >= kPeriod;
    const uint64_t recent = passage_.PositionOf(offset_ + kPeriod);
    const Border expected = may_leap ? WithEndsMovedBack(border(), recent, kPeriod) : Border();
    const size_t found_before = found();
    StepTo(next, may_leap ? next : target, matches);
    if (may_leap && offset_ == next && found() == found_before && border() == expected) {
      const int64_t leap = (offset_ - repeats_from) / kPeriod * kPeriod;
      StartAt(offset_ - leap, WithEndsMovedBack(expected, recent, leap));
    }
    if (outcomes_.memory() > memory_in_use + kMostListMemory) {
      StartAt(offset_, border());
      memory_in_use = outcomes_.memory();
    }
  }
  StepTo(target, target, matches);
}

// From the offset that this gives up to the sweep, each character and its neighbours are the same
// as one period on. It is not before `target`.
int64_t Sweep::StartOfRepetition(int64_t target) const {
  constexpr int64_t kMargin = kLongestUtf8Character;
  const std::string_view text = passage_.text();
  if (offset_ + kMargin > std::ssize(text)) return offset_;
  // Whether an LF is a break cannot be told from the bytes.
  int64_t at = offset_ + kMargin - kPeriod;
  while (at > target && text[at - 1] == text[at - 1 + kPeriod] && text[at - 1] != '\n') --at;
  return at + kMargin < offset_ - 2 * kPeriod ? at + kMargin : offset_;
}

// Flattened, since the calls for each character would take as long as its work.
[[gnu::flatten]] void Sweep::StepTo(int64_t target, int64_t floor, std::vector<Span>* matches) {
  while (offset_ > target) {
    const Passage::Step step = passage_.Before(offset_, automaton_.reads_utf8);
    if (offset_ - step.size < target) return;
    offset_ -= step.size;
    Take(step.character);
    if (quiet_ && offset_ <= skips_from_ && taken_ == taken_before_) SkipIdleBytes(floor);
    Propagate();
    if (const uint64_t end = by_state_[automaton_.start].end; end != kNoEnd && matches != nullptr) {
      matches->push_back({passage_.PositionOf(offset_), end});
      quiet_ = false;
    }
  }
}

// Finds the states that take `character`, with their outcomes.
void Sweep::Take(Character character) {
  const auto takes = [&](StateId state) {
    return character != Passage::kBreak && automaton_.states[state].set->Contains(character);
  };
  ++now_;
  taken_.swap(taken_before_);
  taken_.clear();
  for (const Live& live : ready_) {
    if (takes(live.state)) taken_.push_back(live);
  }
  std::erase_if(busy_counters_, [&](uint32_t index) {
    Counter& counter = counters_[index];
    const StateId state = reversed_.counters()[index];
    if (!takes(state)) {
      counter.Clear();
    } else if (const Outcome outcome = counter.Enter(now_, outcomes_); outcome.exists()) {
      taken_.push_back({state, outcome});
    }
    return counter.empty();
  });
}

// Gives all states their outcomes at this position, from those that took its character.
void Sweep::Propagate() {
  for (const StateId state : given_) by_state_[state] = {};
  given_.clear();
  ready_.clear();
  Give(Automaton::kMatchState, {passage_.PositionOf(offset_)});
  for (const auto& [state, outcome] : taken_) Give(state, outcome);

  const bool asserts = automaton_.has_assertions;
  const Neighbour before = asserts ? passage_.NeighbourBefore(offset_) : Neighbour::kOther;
  const Neighbour after = asserts ? passage_.NeighbourAfter(offset_) : Neighbour::kOther;
  for (size_t word = 0; word < due_.size(); ++word) {
    while (due_[word] != 0) {
      const StateId id = reversed_.empty_states()[64 * word + std::countr_zero(due_[word])];
      due_[word] &= due_[word] - 1;
      const State& state = automaton_.states[id];
      if (state.kind == State::Kind::kFork) {
        Give(id, outcomes_.Either(by_state_[state.next], by_state_[state.other]));
      } else if (state.assertion.Holds(before, after)) {
        Give(id, by_state_[state.next]);
      }
    }
  }
  quiet_ = busy_counters_.empty() && !minds_words_ && std::min(before, after) >= Neighbour::kWord;
}

void Sweep::Give(StateId state, const Outcome& outcome) {
  by_state_[state] = outcome;
  given_.push_back(state);
  for (const auto [kind, index] : reversed_.SourcesOf(state)) {
    if (kind == ReversedAutomaton::Source::Kind::kPlain) {
      ready_.push_back({index, outcome});
    } else if (kind == ReversedAutomaton::Source::Kind::kEmpty) {
      due_[index / 64] |= uint64_t{1} << index % 64;
    } else {
      PushToCounter(index, now_, now_, outcome);
    }
  }
}

void Sweep::PushToCounter(uint32_t counter, int64_t first, int64_t last, const Outcome& outcome) {
  if (counters_[counter].empty()) busy_counters_.push_back(counter);
  counters_[counter].Push(first, last, outcome);
}

// The last character changed nothing, so the sweep is steady.
[[gnu::noinline]] void Sweep::SkipIdleBytes(int64_t target) {
  auto& [steady, waiting] = idle_key_;
  steady.clear();
  waiting.clear();
  for (const Live& live : ready_) {
    const bool took = steady.size() < taken_.size() && taken_[steady.size()].state == live.state;
    (took ? steady : waiting).push_back(live.state);
  }
  std::ranges::sort(steady);
  if (idle_filters_.size() > kMostIdleFilters) idle_filters_.clear();
  IdleFilter& filter =
      idle_filters_.try_emplace(idle_key_, automaton_, reversed_, steady, waiting).first->second;
  offset_ = filter.Skip(passage_.text(), offset_, target);
  skips_from_ = offset_ - kBytesBetweenSkips;
}

}  // namespace mpcmatch
