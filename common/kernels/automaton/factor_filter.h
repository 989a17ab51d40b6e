#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/kernels/automaton/factors.h"
#include "common/kernels/automaton/passage.h"
#include "common/kernels/automaton/plane_filter.h"
#include "common/kernels/dictionary/dictionary.h"
#include "common/kernels/sparse_table.h"

namespace mpcmatch {

// The factors of many automata in one Dictionary, or as planes if that is quicker. Thread-safe once
// it is compiled.
class FactorFilter {
 public:
  // Bytes that `fold` takes for the same need not be told apart.
  explicit FactorFilter(const Alphabet::FoldTable& fold);
  FactorFilter(const FactorFilter&) = delete;
  FactorFilter& operator=(const FactorFilter&) = delete;

  // The factors of `expression` that suit this filter.
  Factors Choose(const Expression& expression, ChanceModel& model) const;

  // For the next automaton.
  void Add(const Factors& factors);

  // `histogram` and `memory` must outlive the filter.
  absl::Status Compile(const Histogram& histogram, MemoryBudget& memory);

 private:
  friend class CandidateFinder;

  void FoldCaseIfRowsDo();

  Alphabet::FoldTable fold_;
  const bool folds_utf8_;
  std::vector<Lead> leads_;                // By automaton.
  std::vector<uint32_t> with_long_leads_;  // Those whose factor may lie beyond the horizon.
  std::vector<uint32_t> owners_;           // By entry.
  // Until it is compiled: the different sets, and the rows as their numbers.
  absl::flat_hash_map<ByteSet, uint32_t> set_numbers_;
  std::vector<uint32_t> row_sets_;
  std::vector<Dictionary::Entry> entries_;

  Alphabet alphabet_;
  std::vector<Element> elements_;
  std::unique_ptr<const Dictionary> dictionary_;
  std::optional<PlaneFilter> planes_;
};

// Matches of an automaton may start at the offsets from `begin` to `end`.
struct CandidateRange {
  uint32_t automaton;
  int64_t begin;
  int64_t end;
};

// Turns the factors in one passage into ranges of starts. Used by one thread at a time.
//
// For the starts before some limit, it reads on to a *horizon* a little beyond. A factor may lie
// beyond that too, so it then pretends that each automaton with a long lead has one at the horizon.
class CandidateFinder {
 public:
  static constexpr int64_t kHorizon = 64;
  // Of the text after the block, a passage must have this much, or all of the record.
  static constexpr uint64_t kLeastOverlap = kHorizon + kLongestFactor;

  // Both must outlive the finder.
  CandidateFinder(const FactorFilter& filter, const Passage& passage);

  // Appends ranges, until those from `from` on that it has given in all calls hold every start in
  // [from, reached), and returns `reached`, where from < reached <= limit. The ranges of one
  // automaton rise and do not overlap, and may go on after `reached`. REQUIRES: `from` never falls.
  int64_t Find(int64_t from, int64_t limit, std::vector<CandidateRange>& out);

 private:
  void ScanTowards(int64_t horizon, int64_t from, std::vector<CandidateRange>& out);
  size_t ListRuns(std::string_view text, size_t from, size_t limit);
  void AddStartsBefore(uint32_t automaton, int64_t first, int64_t last, uint64_t least_lead,
                       int64_t from, std::vector<CandidateRange>& out);

  const FactorFilter& filter_;
  const Passage& passage_;
  // A factor that begins from here on may run out of the block, so it is looked for in a copy.
  const int64_t seam_begin_;
  std::string seam_;
  std::optional<DictionaryScanner> scanner_;
  int64_t scanned_ = 0;
  std::vector<DictionaryHit> hits_;
  std::vector<FactorRun> runs_;
  SparseTable<int64_t> given_until_;  // By automaton.
};

}  // namespace mpcmatch
