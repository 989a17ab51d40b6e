#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/kernels/automaton/outcome.h"

namespace mpcmatch {

// What a sweep keeps for a state with a counter: the outcomes of leaving it at each of the
// positions that the sweep has passed, for as long as the characters in between were in its set.
//
// Entering the state, a match may leave it between `min` and `max` characters later. That window
// slides as the sweep goes on, and the queue made of two stacks gives the best outcome in it in
// constant time on average. Time counts the characters that the sweep has read.
class Counter {
 public:
  // The state can be left with `outcome` at the times from `first` to `last`.
  struct Entry {
    int64_t first;
    int64_t last;
    Outcome outcome;
    Outcome best;  // In the older stack: of this entry and the newer ones there.
  };

  explicit Counter(const State& state) : counts_(state.counts), greed_(state.greed) {}

  bool empty() const { return oldest_ == entries_.size(); }
  std::span<const Entry> entries() const { return std::span(entries_).subspan(oldest_); }

  // REQUIRES: times rise.
  void Push(int64_t first, int64_t last, const Outcome& outcome) {
    if (!empty() && entries_.back().last + 1 == first && entries_.back().outcome == outcome) {
      entries_.back().last = last;
    } else {
      entries_.push_back({first, last, outcome});
    }
  }

  // The outcome of entering the state at time `now`.
  Outcome Enter(int64_t now, Outcomes& outcomes) {
    for (; ripe_ < entries_.size() && now - entries_[ripe_].first >= counts_.min; ++ripe_) {
      newer_best_ = Better(newer_best_, entries_[ripe_].outcome, outcomes);
    }
    for (; oldest_ < ripe_ && now - entries_[oldest_].last > counts_.max; ++oldest_) {
      if (oldest_ == newer_) Restack(outcomes);
    }
    return oldest_ < newer_ ? Better(entries_[oldest_].best, newer_best_, outcomes) : newer_best_;
  }

  void Clear() {
    entries_.clear();
    oldest_ = newer_ = ripe_ = 0;
    newer_best_ = {};
  }

 private:
  // An older entry stands for more copies.
  Outcome Better(const Outcome& older, const Outcome& newer, Outcomes& outcomes) const {
    return greed_ == Greed::kGreedy ? outcomes.Either(older, newer) : outcomes.Either(newer, older);
  }

  // Makes the newer stack the older one, which has run empty.
  void Restack(Outcomes& outcomes) {
    if (2 * oldest_ > entries_.size()) {
      entries_.erase(entries_.begin(), entries_.begin() + oldest_);
      ripe_ -= std::exchange(oldest_, 0);
    }
    Outcome best;
    for (size_t i = ripe_; i-- > oldest_;) {
      entries_[i].best = best = Better(entries_[i].outcome, best, outcomes);
    }
    newer_ = ripe_;
    newer_best_ = {};
  }

  Counts counts_;
  Greed greed_;
  // The older stack runs from `oldest_` to `newer_`, and the newer one from there to `ripe_`. The
  // entries after those are too near still.
  std::vector<Entry> entries_;
  size_t oldest_ = 0;
  size_t newer_ = 0;
  size_t ripe_ = 0;
  Outcome newer_best_;
};

}  // namespace mpcmatch
