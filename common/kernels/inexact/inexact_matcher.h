// Finds the matches of any number of patterns of one length within so many mismatches or edits, in
// bytes that are in memory.
//
// A filter gives *candidates*, and verification (site_verifier.h) decides each. There are two
// filters, and neither can lose a match. The *scan* reads the text once for each pattern, with
// vector instructions (vector_filters.h). *Seeds* find short stretches of all patterns in one pass
// (seed_planner.h). Seeds may take as long as the scan would in an ordinary text; where they do not
// manage with that, as in a repeat, the scan takes over for a while.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "common/kernels/inexact/pattern_scan.h"
#include "common/kernels/inexact/seed_index.h"

namespace mpcmatch {

enum class InexactFilter { kScan, kSeeds };

// Compiled patterns. Immutable and thread-safe.
class InexactMatcher {
 public:
  // What `patterns` refers to, `histogram` and `memory` must outlive the matcher. `histogram`
  // guides speed only. RESOURCE_EXHAUSTED if the tables do not fit `memory`.
  static absl::StatusOr<std::unique_ptr<const InexactMatcher>> Compile(
      const InexactPatterns& patterns, InexactFilter filter, const Histogram& histogram,
      MemoryBudget& memory);

  const InexactPatterns& patterns() const { return patterns_; }
  size_t shortest_match() const { return shortest_ - patterns_.tolerance.Slack(); }
  InexactReach reach() const { return {longest_, patterns_.tolerance}; }

 private:
  friend class InexactScanner;

  InexactMatcher(const InexactPatterns& patterns, WordComparer comparer);

  const InexactPatterns patterns_;
  const WordComparer comparer_;
  std::vector<Probe> probes_;  // By symbol.
  size_t shortest_ = SIZE_MAX;
  size_t longest_ = 0;
  double scan_cycles_ = 0;                  // For each start of an ordinary text.
  std::unique_ptr<const SeedIndex> seeds_;  // Null for InexactFilter::kScan.
};

// Searches any number of texts, which have kInexactPadding. Used by one thread at a time.
class InexactScanner {
 public:
  // `matcher` must outlive the scanner.
  explicit InexactScanner(const InexactMatcher& matcher);
  InexactScanner(const InexactScanner&) = delete;
  InexactScanner& operator=(const InexactScanner&) = delete;

  // Replaces `out` with the candidates of some first of `starts`, in order, and returns the start
  // after those. That bounds the time and the memory of a call. Knows nothing of records.
  // REQUIRES: `starts` is not empty and lies in `text`, which is shorter than 4 GiB.
  size_t FindCandidates(std::string_view text, Extent starts, std::vector<InexactCandidate>& out);

  std::optional<Site> Verify(uint32_t pattern, const StartInRecord& start) {
    return verifier_.MatchAt(matcher_.patterns_[pattern], start);
  }

  // All that it has done, roughly in cycles.
  uint64_t work() const { return verifier_.work() + scan_.work() + seed_work_; }
  // How often the scan has taken over from the seeds.
  uint64_t fallbacks() const { return fallbacks_; }

 private:
  // Both fill `out` for `starts`. False if they have changed how to go on instead.
  bool TrySeeds(std::string_view text, Extent starts, std::vector<InexactCandidate>& out);
  bool TryScan(std::string_view text, Extent starts, std::vector<InexactCandidate>& out);

  const InexactMatcher& matcher_;
  SiteVerifier verifier_;
  PatternScan scan_;
  uint64_t seed_work_ = 0;
  uint64_t fallbacks_ = 0;
  size_t step_ = UINT32_MAX;  // The most starts for a call. It shrinks where candidates are dense.
  size_t starts_to_scan_;     // Before the seeds get another chance.
};

}  // namespace mpcmatch
