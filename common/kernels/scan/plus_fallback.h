#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <string_view>
#include <vector>

#include "common/base/memory_budget.h"
#include "common/kernels/scan/plus_matcher.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Finds a piece with `+` in a window of the text's runs, in a time that their lengths cannot spoil.
// Thread-safe. Its tables are built on first use. They and its windows are spare memory of the
// worker's budget: a window shrinks to what that has, and with none the answer only takes longer.
class PlusFallback {
 public:
  // All arguments must outlive it. REQUIRES: the piece has a `+` before its last run.
  PlusFallback(const Alphabet& alphabet, std::span<const Element> elements, MemoryBudget& memory);

  // The most runs that a match can touch.
  size_t max_runs() const { return max_runs_; }

  struct Window {
    size_t from = 0;  // The starts in [from, until) are settled.
    size_t until = 0;
    size_t runs_read = 0;  // A measure of the work that it took.
    std::vector<MatchStretch> matches;
    MemoryBudget::Reservation memory;
  };

  // Settles the starts in the first `runs` runs of `text` from `from` on. Short of memory it
  // settles fewer, but at least one. REQUIRES: from < text.size(), and runs > 0.
  Window FindInWindow(std::string_view text, size_t from, size_t runs) const;

 private:
  // Null if the budget cannot spare its tables. A later call may succeed.
  const PlusMatcher* KeptMatcher() const;
  uint64_t WindowMemory(size_t settled) const;

  Window MatchRuns(const PlusMatcher& matcher, std::string_view text, size_t from,
                   size_t settled) const;
  Window FindWithoutMemory(std::string_view text, size_t from) const;
  void ReserveMatches(Window& window) const;

  const Alphabet& alphabet_;
  const std::span<const Element> elements_;
  MemoryBudget& memory_;
  const size_t max_runs_;
  const bool literal_;

  mutable std::mutex mutex_;  // Held to build what follows, which then stays as it is.
  mutable MemoryBudget::Reservation matcher_memory_;
  mutable std::unique_ptr<const PlusMatcher> matcher_;
};

}  // namespace mpcmatch
