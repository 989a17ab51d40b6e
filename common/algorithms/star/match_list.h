#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/algorithms/core/matches.h"
#include "common/base/memory_budget.h"

namespace mpcmatch {

// Evenly spaced matches.
struct MatchSeries {
  Match at(uint64_t i) const { return {first.start + i * step.start, first.end + i * step.end}; }
  Match last() const { return at(count - 1); }

  Match first;
  Match step{1, 0};
  uint64_t count = 1;
};

// Matches whose starts rise and whose ends never fall, stored as differences: about three bytes
// each, and a few bytes for any number that are evenly spaced.
class MatchList {
 public:
  // Reads a list from the front. The list must outlive it, and stay as it is.
  class Reader {
   public:
    explicit Reader(const MatchList& list);

    bool done() const { return series_.count == 0; }
    // The next matches. REQUIRES: !done().
    const MatchSeries& series() const { return series_; }
    const Match& front() const { return series_.first; }
    // REQUIRES: 0 < count <= series().count.
    void Pop(uint64_t count = 1);

   private:
    void Load();

    std::string_view rest_;
    MatchSeries open_;
    Match previous_;
    MatchSeries series_;
  };

  // Both leave the list as it is and return false if the order would break or a match is empty.
  bool Append(const Match& match) { return Append(MatchSeries{match}); }
  bool Append(const MatchSeries& series);

  // Appends what Encode gave. False if it is malformed or out of order, or if it has a match that
  // does not lie between `lowest` and `highest` in both its start and its end.
  bool AppendEncoded(std::string_view payload, const Match& lowest, const Match& highest);
  std::string Encode() const;

  bool empty() const { return open_.count == 0; }
  // REQUIRES: !empty().
  Match back() const { return open_.last(); }
  uint64_t memory() const { return closed_.capacity(); }

 private:
  void Extend(const Match& step, uint64_t count);

  // Three numbers for each series: the two steps, which also lead to its first match, and the
  // count.
  std::string closed_;
  MatchSeries open_{.count = 0};
};

// A *minimal match* holds no shorter one with the same end. It stands for all matches with its end,
// and has the last of their starts. Since ends never fall, a start's end is that of the first
// minimal match that does not start before it.
class MinimalMatchWriter {
 public:
  // In the order of a MatchList.
  void Add(const Match& match) {
    if (pending_ && pending_->end != match.end) minimal_.Append(*pending_);
    pending_ = match;
  }

  MatchList Finish() && {
    if (pending_) minimal_.Append(*pending_);
    return std::move(minimal_);
  }

 private:
  MatchList minimal_;
  std::optional<Match> pending_;
};

// A cursor over `matches`, which holds `memory` while it lives.
Matches ListedMatches(MatchList matches, MemoryBudget::Reservation memory);

// Gives each of `starts` its end from `minimal`, and drops those after the last minimal match.
Matches EndsFromMinimalMatches(Matches starts, MatchList minimal, MemoryBudget::Reservation memory);

}  // namespace mpcmatch
