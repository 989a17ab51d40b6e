// Finds one piece of a pattern in bytes that are in memory. Knows nothing of records.
//
// A *prefilter* tests a few rare positions of the piece at a whole vector of starts, and only the
// *candidates* that pass are verified. For `quiz` in English it might test the `q` and the `z`, and
// hardly any start passes. But for `a{1000}` in a run of `a` every start does, so verification has
// a budget. When that runs out, a *fallback* with a worst-case bound settles the next window of
// starts, and then the prefilter is tried again.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "common/base/memory_budget.h"
#include "common/block/block.h"
#include "common/kernels/span.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

class ScanEngine;
class ScanProgram;

// A compiled piece of any kind. Immutable and thread-safe; copies share their tables. The tables
// that only hostile text calls for are built when a scanner first needs them. They and the
// scanners' windows are spare memory of the budget: with less of it, hostile text takes longer.
class PieceMatcher {
 public:
  // `alphabet`, `elements` and `memory` must outlive the matcher. `histogram` guides speed only,
  // and may be all zeros. REQUIRES: `elements` is not empty, and has at most kMaxMixedPieceSize if
  // it is mixed.
  PieceMatcher(const Alphabet& alphabet, std::span<const Element> elements,
               const Histogram& histogram, MemoryBudget& memory);

  // The length of the shortest match.
  size_t size() const { return elements_.size(); }
  // Whether every earliest end is size() after its start: no `+`, or only in the last run.
  bool fixed_length() const { return fixed_length_; }

 private:
  friend class PieceScanner;

  const Alphabet* alphabet_;
  std::span<const Element> elements_;
  bool fixed_length_;
  std::shared_ptr<const ScanProgram> program_;
};

// Searches one text for one piece. Costs one small allocation; used by one thread at a time.
// A match is a start and its earliest end, as offsets in the text. Ends never fall as starts grow.
//
// Calls may come in any order. While `from` never falls, all of them together take near-linear
// time in the text that they pass, however hostile it is, if memory allows: the scanner remembers
// what it has learnt, and may read ahead. So keep one scanner for a block, not one for each line.
class PieceScanner {
 public:
  // `matcher` and `text` must outlive the scanner. REQUIRES: `text` is shorter than 4 GiB.
  PieceScanner(const PieceMatcher& matcher, std::string_view text);
  PieceScanner(PieceScanner&&) noexcept;
  PieceScanner& operator=(PieceScanner&&) noexcept;
  ~PieceScanner();

  // The first match that lies wholly in [from, to). REQUIRES: to <= text.size().
  std::optional<Span> Find(size_t from, size_t to);

  // Appends the matches that start in [from, limit), wherever in the text they end.
  void List(size_t from, size_t limit, std::vector<Span>& out);

  // The number of matches that List would give.
  uint64_t Count(size_t from, size_t limit);

  // Where a match that ends at `end` ends if the piece has an open end: after the bytes from there
  // on that its last element accepts. Reads a run once, however many matches end in it.
  // REQUIRES: the last element is a literal, and end <= text.size().
  size_t OpenEnd(size_t end);

  // How often a method with a worst-case bound has taken over from the filter.
  uint64_t fallbacks() const;

 private:
  // No match starts here or later, for lack of text.
  size_t StartLimit() const;

  const PieceMatcher* matcher_;
  std::string_view text_;
  std::unique_ptr<ScanEngine> engine_;
  Span open_run_{1, 0};  // OpenEnd's last question and answer.
};

}  // namespace mpcmatch
