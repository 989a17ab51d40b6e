// Finds the matches of a set of automata that start in one block.
//
// The filter says where a match may start (factor_filter.h), and the DFA tries each such start
// (lazy_dfa.h). That is quick on ordinary text, but quadratic for `a+b` in a long run of `a`, and
// slow for a pattern whose DFA is huge. So each automaton earns credit for the text that is passed,
// and spends it on the DFA. When it has none left, sweeps take over for a stretch
// (backward_search.h). Together they take O(text * states).
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/kernels/automaton/automaton_set.h"
#include "common/kernels/automaton/backward_search.h"

namespace mpcmatch {

// By automaton.
using Borders = absl::flat_hash_map<uint32_t, Border>;

// In positions of the whole text.
struct AutomatonMatch {
  uint64_t start;
  uint32_t automaton;
  uint64_t end;

  friend auto operator<=>(const AutomatonMatch&, const AutomatonMatch&) = default;
};

// Used by one thread at a time.
class AutomatonScanner {
 public:
  // `at_end` has the border at the block's end for each automaton whose matches may leave the
  // passage. The arguments must outlive the scanner.
  AutomatonScanner(const AutomatonSet& set, const Passage& passage, const Borders& at_end);

  // Appends in order the matches that start at the offsets in [from, reached), and returns
  // `reached`, where from < reached <= limit. It stops short of `limit` where there may be more
  // matches than `max_matches`, or many factors. REQUIRES: `from` never falls, and `limit` is in
  // the block.
  int64_t List(int64_t from, int64_t limit, size_t max_matches, std::vector<AutomatonMatch>& out);

  // Leaves out the matches of `automaton` that start before `offset`.
  void SkipTo(uint32_t automaton, int64_t offset);

  // From `offset` on, leaves out each match that overlaps the last one given of its automaton.
  void DropOverlapsFrom(int64_t offset) { drops_overlaps_from_ = offset; }

  // How often sweeps have taken over.
  uint64_t fallbacks() const { return fallbacks_; }

 private:
  // What is kept for each automaton that has had a candidate.
  struct Track {
    int64_t wanted_from = 0;
    int64_t credit = 0;
    int64_t earned_until = INT32_MIN;
    std::optional<const Border*> border;  // Looked up when it is first needed.
    std::unique_ptr<BackwardSearch> backward;
  };

  int64_t LimitForMatches(int64_t from, int64_t limit, size_t max_matches) const;
  void Verify(const CandidateRange& range, Track& track, LazyDfa& dfa,
              std::vector<AutomatonMatch>& out);
  const Border* BorderOf(uint32_t automaton) const;

  const AutomatonSet& set_;
  const Passage& passage_;
  const Borders& at_end_;
  CandidateFinder finder_;
  std::vector<CandidateRange> candidates_;
  int64_t found_until_ =
      0;  // All starts before this that are still to be tried are in `candidates_`.
  SparseTable<Track> tracks_;  // By automaton.
  int64_t drops_overlaps_from_ = INT64_MAX;
  uint64_t fallbacks_ = 0;
};

}  // namespace mpcmatch
