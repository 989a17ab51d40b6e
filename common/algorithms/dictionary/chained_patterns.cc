#include "common/algorithms/dictionary/chained_patterns.h"

#include <optional>
#include <utility>
#include <vector>

#include "common/algorithms/dictionary/chain_queue.h"

namespace mpcmatch {
namespace {

absl::StatusOr<ChainedPatterns> CompileChainedPatterns(const Subquery& query,
                                                       MemoryBudget& memory) {
  ChainedPatterns chained;
  query.ForEachPattern([&chained](PatternId id, std::span<const Piece> pieces) {
    if (HasFixedLength(pieces)) return;
    chained.patterns.push_back({id, ExtentAt(chained.pieces.size(), pieces.size())});
    chained.pieces.insert(chained.pieces.end(), pieces.begin(), pieces.end());
  });
  if (chained.patterns.empty()) return chained;
  MPC_ASSIGN_OR_RETURN(chained.memory,
                       memory.Reserve(chained.pieces.size() * PieceSet::kBytesPerPiece));
  chained.set = std::make_unique<PieceSet>(
      query.outline.alphabet, chained.pieces,
      query.whole_pattern.subspan(chained.pieces.front().begin), query.histogram, memory);
  MPC_RETURN_IF_ERROR(chained.set->keys().status());
  return chained;
}

class ChainedPatternsCursor final : public MatchCursor {
 public:
  ChainedPatternsCursor(const Machine& machine, const ChainedPatterns& chained, BeyondBlock beyond)
      : machine_(machine),
        chained_(chained),
        beyond_(std::move(beyond)),
        passed_(machine.begin()) {}

  uint64_t Advance(uint64_t limit, size_t max_matches, std::vector<Match>& out) override {
    const size_t enough = out.size() + max_matches;
    ChainQueue& queue = Queue();
    while (queue.next_start() < limit) {
      const std::optional<Match> match = queue.Pop();
      if (!match) continue;
      out.push_back(*match);
      if (out.size() == enough) limit = match->start + 1;
    }
    return passed_ = limit;
  }

  void Count(uint64_t limit, CountSink add) override {
    for (ChainQueue& queue = Queue(); queue.next_start() < limit;) queue.PopAndCount(limit, add);
    passed_ = limit;
  }

  void SkipTo(uint64_t position) override {
    passed_ = position;
    if (queue_ != nullptr) queue_->SkipTo(position);
  }

  void SkipPatternTo(PatternId pattern, uint64_t position) override {
    if (queue_ != nullptr) queue_->SkipPatternTo(pattern, position);
  }

 private:
  // A worker has many cursors and reads few at a time, so each makes its queue only when it is
  // read.
  ChainQueue& Queue() {
    if (queue_ == nullptr) {
      queue_ = std::make_unique<ChainQueue>(machine_, chained_, beyond_, passed_);
    }
    return *queue_;
  }

  const Machine& machine_;
  const ChainedPatterns& chained_;
  const BeyondBlock beyond_;
  uint64_t passed_;
  std::unique_ptr<ChainQueue> queue_;
};

Task<BeyondBlock> LookBeyondBlock(Machine& machine, const Subquery& query,
                                  const ChainedPatterns& chained) {
  const RecordReach reach = co_await MeasureRecords(machine);
  BeyondBlock beyond{.break_after = reach.break_after};
  if (reach.boundaries == 0) co_return beyond;
  beyond.overlap = co_await ExchangeStarOverlap(machine, query, chained.pieces);
  MPC_RESERVE(machine, kept, beyond.overlap.memory());
  beyond.overlap_memory = *std::move(kept);

  std::vector<ChainState> states;
  {
    MPC_RESERVE(machine, working, ChainFollower::Memory(*chained.set, beyond.overlap));
    ChainFollower follower(machine, *chained.set, reach.break_after, beyond.overlap);
    states = OverhangingStates(*chained.set, follower);
  }
  std::vector<Chain> no_chains;
  ChainTable table = co_await ComposeChainTables(machine, *chained.set, reach, beyond.overlap,
                                                 std::move(states), no_chains);
  beyond.exits = co_await FetchExits(machine, reach, std::move(table));
  co_return beyond;
}

}  // namespace

Task<MatchCursorPtr> FindChainedPatterns(Machine& machine, const Subquery& query) {
  const auto& chained = query.Shared<absl::StatusOr<ChainedPatterns>>(
      0, [&] { return CompileChainedPatterns(query, machine.memory()); });
  if (!chained.ok()) co_await machine.Fail(chained.status());
  if (chained->patterns.empty()) co_return nullptr;
  BeyondBlock beyond = co_await LookBeyondBlock(machine, query, *chained);
  co_return std::make_unique<ChainedPatternsCursor>(machine, *chained, std::move(beyond));
}

}  // namespace mpcmatch
