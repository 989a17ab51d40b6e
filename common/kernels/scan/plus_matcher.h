// Matches a piece with `+` against runs, in time that does not grow with their lengths.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "common/base/memory_budget.h"
#include "common/kernels/folded_runs.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// The matches at all starts in [start, limit).
struct MatchStretch {
  uint64_t EndOf(uint64_t position) const { return slides ? end + (position - start) : end; }

  // The part in [from, until), which may be empty.
  MatchStretch Within(uint64_t from, uint64_t until) const {
    from = std::max(from, start);
    return {from, std::max(from, std::min(until, limit)), EndOf(from), slides};
  }

  uint64_t start = 0;
  uint64_t limit = 0;
  uint64_t end = 0;     // The earliest end of the first.
  bool slides = false;  // The end moves with the start; otherwise all share it.
};

// Thread-safe.
class PlusMatcher {
 public:
  virtual ~PlusMatcher() = default;

  // The matches that lie in `runs`, by rising start.
  virtual std::vector<MatchStretch> FindAll(const FoldedRuns& runs) const = 0;
};

// For literals and `+`, of any length: two searches of fixed length, for the runs' letters and for
// their lengths.
std::unique_ptr<const PlusMatcher> MakeLengthMatcher(std::span<const Element> elements,
                                                     MemoryBudget& memory);

// The bytes that one holds for a piece of so many runs, apart from what its scans reserve.
uint64_t LengthMatcherMemory(size_t runs);

// For any m elements: a bit-parallel automaton, which reads at most m + 1 bytes of a run.
std::unique_ptr<const PlusMatcher> MakePlusAutomaton(const Alphabet& alphabet,
                                                     std::span<const Element> elements);

// Whichever of the two suits `elements`.
inline std::unique_ptr<const PlusMatcher> MakePlusMatcher(const Alphabet& alphabet,
                                                          std::span<const Element> elements,
                                                          MemoryBudget& memory) {
  return std::ranges::all_of(elements, &Element::is_literal)
             ? MakeLengthMatcher(elements, memory)
             : MakePlusAutomaton(alphabet, elements);
}

}  // namespace mpcmatch
