// Lists of matches that the algorithms for `*` keep between rounds and send to each other.
//
// Every byte of a block may start a match, and 16 bytes for each would break the bound on the load.
// But in `aaab` all three matches of `a*b` have one end, so that of the last start stands for all,
// and those that remain are often evenly spaced.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "common/algorithms/core/span_cursor.h"
#include "common/base/memory_budget.h"

namespace mpcmatch {

// Evenly spaced matches.
struct SpanSeries {
  Span at(uint64_t i) const { return {first.start + i * step.start, first.end + i * step.end}; }
  Span last() const { return at(count - 1); }

  Span first;
  Span step{1, 0};
  uint64_t count = 1;
};

// Matches whose starts rise and whose ends never fall, stored as differences: about three bytes
// each, and a few bytes for any number that are evenly spaced.
class SpanList {
 public:
  // Reads a list from the front. The list must outlive it, and stay as it is.
  class Reader {
   public:
    explicit Reader(const SpanList& list);

    bool done() const { return series_.count == 0; }
    // The next matches. REQUIRES: !done().
    const SpanSeries& series() const { return series_; }
    const Span& front() const { return series_.first; }
    // REQUIRES: 0 < count <= series().count.
    void Pop(uint64_t count = 1);

   private:
    void Load();

    std::string_view rest_;
    SpanSeries open_;
    Span previous_;
    SpanSeries series_;
  };

  // Both leave the list as it is and return false if the order would break or a match is empty.
  bool Append(const Span& match) { return Append(SpanSeries{match}); }
  bool Append(const SpanSeries& series);

  // Appends what Encode gave. False if it is malformed or out of order, or if it has a match that
  // does not lie between `lowest` and `highest` in both its start and its end.
  bool AppendEncoded(std::string_view payload, const Span& lowest, const Span& highest);
  std::string Encode() const;

  bool empty() const { return open_.count == 0; }
  // REQUIRES: !empty().
  Span back() const { return open_.last(); }
  uint64_t memory() const { return closed_.capacity(); }

 private:
  void Extend(const Span& step, uint64_t count);

  // Three numbers for each series: the two steps, which also lead to its first match, and the
  // count.
  std::string closed_;
  SpanSeries open_{.count = 0};
};

// Of all matches with one end, the *minimal match* is the one with the last start. It stands for
// the others: ends never fall, so a start's end is that of the first minimal match from there on.
class MinimalMatchWriter {
 public:
  // In the order of a SpanList.
  void Add(const Span& match) {
    if (pending_ && pending_->end != match.end) minimal_.Append(*pending_);
    pending_ = match;
  }

  SpanList Finish() && {
    if (pending_) minimal_.Append(*pending_);
    return std::move(minimal_);
  }

 private:
  SpanList minimal_;
  std::optional<Span> pending_;
};

// A cursor over `matches`, which holds `memory` while it lives.
SpanCursorPtr ListedMatches(SpanList matches, MemoryBudget::Reservation memory);

// Gives each of `starts` its end from `minimal`, and drops those after the last minimal match.
SpanCursorPtr EndsFromMinimalMatches(SpanCursorPtr starts, SpanList minimal,
                                     MemoryBudget::Reservation memory);

}  // namespace mpcmatch
