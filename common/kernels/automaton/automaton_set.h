#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <string_view>
#include <vector>

#include "common/base/memory_budget.h"
#include "common/kernels/automaton/factor_filter.h"
#include "common/kernels/automaton/lazy_dfa.h"

namespace mpcmatch {

// Compiled trees: an automaton for each, one filter for the factors of all, and a DFA for each
// thread that is at work. Thread-safe.
class AutomatonSet {
 public:
  // The `count` `trees` are in the form of tree_codec.h, one after the other. `histogram` and
  // `memory` must outlive the set. RESOURCE_EXHAUSTED if it does not fit `memory`.
  static absl::StatusOr<std::unique_ptr<const AutomatonSet>> Compile(
      std::string_view trees, size_t count, const Alphabet::FoldTable& fold,
      const Histogram& histogram, MemoryBudget& memory);

  std::span<const Automaton> automata() const { return automata_; }
  const FactorFilter& filter() const { return filter_; }

  // The DFA goes back to the set, with all that it has learnt, when the loan is destroyed.
  using DfaLoan = std::unique_ptr<LazyDfa, std::function<void(LazyDfa*)>>;
  DfaLoan BorrowDfa() const;

 private:
  AutomatonSet(const Alphabet::FoldTable& fold, MemoryBudget& memory)
      : memory_(memory), filter_(fold) {}

  MemoryBudget& memory_;
  MemoryBudget::Reservation reservation_;
  SetStore sets_;
  std::vector<Automaton> automata_;
  ByteColumns columns_;
  FactorFilter filter_;

  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<LazyDfa>> idle_dfas_;
  mutable std::vector<MemoryBudget::Reservation> dfa_memory_;
};

}  // namespace mpcmatch
