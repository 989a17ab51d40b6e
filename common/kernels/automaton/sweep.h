// Runs an automaton from right to left, which gives the end of the match at every start in one
// pass.
//
// At each position, each state has an outcome: where a match ends that is in that state there. That
// of the match state is the position itself, that of a state which takes the next character is the
// outcome of its successor one position on, and a fork chooses between those of its two. For `ab+`
// and the text `abb`:
//
//   position        0  1  2  3
//   take a          3  -  -  -
//   take b          -  3  3  -
//   fork            0  3  3  3     It prefers another b to the match.
//
// Only states that have an outcome cost time, so a character takes O(states) at most. Text that
// repeats, such as a gap of N or zeros on a disk, is leapt over once the outcomes repeat with it.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "common/kernels/automaton/counter.h"
#include "common/kernels/automaton/idle_filter.h"
#include "common/kernels/automaton/passage.h"
#include "common/kernels/span.h"

namespace mpcmatch {

class Sweep {
 public:
  // Text is seen to repeat if its period divides this, as all up to 8 do.
  static constexpr int64_t kPeriod = 840;

  // Both must outlive the sweep.
  Sweep(const Automaton& automaton, const Passage& passage);

  // Places the sweep at `offset`, which is not inside a character: with the border there, or as if
  // the record ended there.
  void StartAt(int64_t offset, const Border& border);
  void StartAtEnd(int64_t offset);

  // Moves left over all characters that begin at `target` or later. If `matches` is given, appends
  // those that start at one of them, by falling start; nothing may be pending then.
  void RunTo(int64_t target, std::vector<Span>* matches = nullptr);

  int64_t offset() const { return offset_; }
  Border border() const;

 private:
  struct Live {
    StateId state;
    Outcome outcome;

    friend bool operator==(const Live&, const Live&) = default;
  };

  void Reset(int64_t offset);
  // Moves as RunTo does, but may skip on past `target` as far as `floor`.
  void StepTo(int64_t target, int64_t floor, std::vector<Span>* matches);
  int64_t StartOfRepetition(int64_t target) const;
  void Take(Character character);
  void Propagate();
  void Give(StateId state, const Outcome& outcome);
  void PushToCounter(uint32_t counter, int64_t first, int64_t last, const Outcome& outcome);
  void SkipIdleBytes(int64_t target);

  const Automaton& automaton_;
  const Passage& passage_;
  Outcomes outcomes_;

  const ReversedAutomaton reversed_;
  const bool minds_words_;  // An assertion tells word bytes from others.
  // By the states that are steady and those that are waiting.
  absl::node_hash_map<std::array<std::vector<StateId>, 2>, IdleFilter> idle_filters_;
  std::array<std::vector<StateId>, 2> idle_key_;

  int64_t offset_ = 0;
  int64_t now_ = 0;  // Counts characters.
  // What the next character meets: states without a counter whose successor has an outcome, and
  // counters that are not empty.
  std::vector<Live> ready_;
  std::vector<Counter> counters_;
  std::vector<uint32_t> busy_counters_;
  // The states that have taken the last character, and those that took the one before.
  std::vector<Live> taken_;
  std::vector<Live> taken_before_;
  // The last Propagate would have gone alike at any position near this one, and found no match.
  bool quiet_ = false;
  int64_t skips_from_ = 0;  // SkipIdleBytes would find no more before the sweep has come here.

  // For Propagate.
  std::vector<Outcome> by_state_;
  std::vector<StateId> given_;
  std::vector<uint64_t> due_;  // A bit for each of the empty states.
};

}  // namespace mpcmatch
