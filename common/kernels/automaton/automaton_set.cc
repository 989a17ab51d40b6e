#include "common/kernels/automaton/automaton_set.h"

#include <optional>
#include <utility>

#include "common/pattern/tree_codec.h"

namespace mpcmatch {
namespace {

// A larger table would mostly miss the cache. The small one is for a budget that has nothing to
// spare.
constexpr uint64_t kDfaCapacity = 8 * kMiB;
constexpr uint64_t kSmallDfaCapacity = 64 * kKiB;

// A tree's share of the vectors, which may have twice the room that they use, and of the filter.
constexpr uint64_t kBytesPerTree = 2 * (sizeof(Automaton) + sizeof(Lead));
constexpr uint64_t kBytesPerFactor = 2 * kLongestFactor * sizeof(uint32_t);

}  // namespace

absl::StatusOr<std::unique_ptr<const AutomatonSet>> AutomatonSet::Compile(
    std::string_view trees, size_t count, const Alphabet::FoldTable& fold,
    const Histogram& histogram, MemoryBudget& memory) {
  std::unique_ptr<AutomatonSet> set(new AutomatonSet(fold, memory));
  ChanceModel model(histogram, count);
  while (set->automata_.size() < count) {
    const std::optional<PatternTree> tree = DecodeTree(trees);
    if (!tree) return absl::InvalidArgumentError("the job has a malformed pattern");
    const Factors factors = set->filter_.Choose(tree->root, model);
    MPC_ASSIGN_OR_RETURN(MemoryBudget::Reservation more,
                         memory.Reserve(kBytesPerTree + tree->root.states() * sizeof(State) +
                                        factors.rows.size() * kBytesPerFactor));
    set->reservation_.Absorb(std::move(more));
    set->automata_.push_back(Automaton::Compile(*tree, set->sets_));
    set->filter_.Add(factors);
  }
  set->columns_ = ByteColumns::For(set->sets_);
  MPC_RETURN_IF_ERROR(set->filter_.Compile(histogram, memory));
  return set;
}

AutomatonSet::DfaLoan AutomatonSet::BorrowDfa() const {
  const std::lock_guard lock(mutex_);
  if (idle_dfas_.empty()) {
    auto spare = memory_.ReserveSpare(MemoryBudget::Spare::kTables, kDfaCapacity);
    idle_dfas_.push_back(
        std::make_unique<LazyDfa>(automata_, columns_, spare ? kDfaCapacity : kSmallDfaCapacity));
    if (spare) dfa_memory_.push_back(*std::move(spare));
  }
  DfaLoan loan(idle_dfas_.back().release(), [this](LazyDfa* dfa) {
    const std::lock_guard relock(mutex_);
    idle_dfas_.emplace_back(dfa);
  });
  idle_dfas_.pop_back();
  return loan;
}

}  // namespace mpcmatch
