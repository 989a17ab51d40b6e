// Finds the inexact matches that start in one block, once the machine has the text around it. A
// step copies some of the text (unrolled_text.h), filters that for candidates, and verifies them in
// order. In a packed block, a sieve first says which parts are worth copying.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/algorithms/core/match_cursor.h"
#include "common/algorithms/core/subquery.h"
#include "common/algorithms/inexact/unrolled_text.h"
#include "common/kernels/inexact/inexact_matcher.h"
#include "common/kernels/packed/packed_matcher.h"

namespace mpcmatch {

// REQUIRES: query.plan.whole_pattern.
inline InexactPatterns InexactPatternsOf(const Subquery& query) {
  return {query.outline.alphabet, query.whole_pattern, query.outline.pieces,
          query.outline.tolerance};
}

// What a machine needs to find the inexact matches that start in its block by itself.
struct LocalInexactSearch {
  // The rounds of Surroundings::Fetch. The machines of a worker compile the patterns once.
  // REQUIRES: query.plan.whole_pattern, and all machines pass the same `filter`.
  static Task<LocalInexactSearch> Prepare(Machine& machine, const Subquery& query,
                                          InexactFilter filter);

  std::span<const PatternId> ids;  // Rising.
  const InexactMatcher* matcher;
  const PackedMatcher* packed;  // Null unless the block is packed, and that suits the search.
  const PackedText* packed_text;
  std::shared_ptr<const Surroundings> surroundings;
};

// Filters and verifies a block as its matches are asked for.
class InexactCursor final : public MatchCursor {
 public:
  InexactCursor(LocalInexactSearch search, Topology topology);

  uint64_t Advance(uint64_t limit, size_t max_matches, std::vector<Match>& out) override;
  void Count(uint64_t limit, CountSink add) override;
  void SkipTo(uint64_t position) override;
  void SkipPatternTo(PatternId pattern, uint64_t position) override;
  std::optional<std::string> TextAcrossOrigin(const Match& match, size_t size) const override;

  // Appends all further matches. Gives up, and returns false, once that has taken so many cycles.
  bool ListWithin(uint64_t cycles, std::vector<Match>& out);

 private:
  // A worker has many cursors and reads few at a time, so each has this only while it is read.
  struct Reading {
    Reading(const LocalInexactSearch& search, Topology topology);

    UnrolledText text;
    InexactScanner scanner;
    std::vector<InexactCandidate> candidates;
    size_t next = 0;           // The first of those that has not been verified.
    uint64_t filtered_to = 0;  // They are all that there are before this position.
  };

  // Moves some way towards `limit`, and gives `take` the matches on the way. It stops before a
  // start once `enough()`.
  template <typename Take, typename Enough>
  void Step(uint64_t limit, Take take, Enough enough);
  void Filter();
  // False if the bytes have to be filtered.
  bool FilterPacked();

  const LocalInexactSearch search_;
  const Topology topology_;
  const uint64_t end_;
  uint64_t passed_;
  Match skipped_;  // Matches of this pattern that start before its end are of no use.
  std::unique_ptr<Reading> reading_;
  mutable Extent record_;  // Of the last match whose text was asked for.
};

}  // namespace mpcmatch
