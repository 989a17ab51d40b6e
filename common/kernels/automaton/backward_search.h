// The two uses of a sweep: to summarise a block, and to list matches in linear time.
//
// Both need a border to start from, and the block's end may be far. So they first try from a little
// way ahead, with every exit unknown. Most states die within a few bytes, and what was unknown with
// them.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/kernels/automaton/sweep.h"

namespace mpcmatch {

// The border at the beginning of the passage's block. If it is not resolved, it is the block's
// summary; or, for an automaton of more than kMostSummarisedExits, of no further use.
Border SummariseBlock(const Automaton& automaton, const Passage& passage);

// The same border, from that at the block's end.
Border SweepBlock(const Automaton& automaton, const Passage& passage, const Border& at_end);

// Gives out from left to right the matches that sweeps find from right to left. It sweeps a stretch
// once to leave borders along it, and then again from each of those in turn.
class BackwardSearch {
 public:
  // `at_end` is the border at the block's end. Without one, matches end inside the passage.
  // The arguments must outlive the search.
  BackwardSearch(const Automaton& automaton, const Passage& passage, const Border* at_end);

  // Makes the matches known from `offset` to some way on. Offsets never fall, here and below.
  void Cover(int64_t offset);
  int64_t covered_until() const { return covered_until_; }

  // The first match that starts in [from, limit). REQUIRES: limit <= covered_until().
  std::optional<Span> Find(int64_t from, int64_t limit);

 private:
  struct Checkpoint {
    int64_t offset;
    Border border;
  };

  void StartAhead(int64_t offset);

  const Automaton& automaton_;
  const Passage& passage_;
  const Border* const at_end_;
  Sweep sweep_;
  int64_t look_ahead_;
  int64_t covered_until_ = 0;
  int64_t listed_until_ = 0;
  // The nearest of each is last.
  std::vector<Checkpoint> checkpoints_;
  std::vector<Span> matches_;
};

}  // namespace mpcmatch
