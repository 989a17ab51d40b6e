#include "common/algorithms/dictionary/chained_patterns.h"

#include <algorithm>
#include <optional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "common/algorithms/star/chain_tables.h"
#include "common/block/record_starts.h"

namespace mpcmatch {
namespace {

// What the machines of a worker share.
struct ChainedPatterns {
  struct Pattern {
    PatternId id;
    Extent pieces;
  };

  std::vector<Pattern> patterns;
  std::vector<Piece> pieces;
  std::unique_ptr<const PieceSet> set;
  MemoryBudget::Reservation memory;
};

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

// What the rounds have told a machine about the text after its block.
struct Beyond {
  uint64_t break_after = 0;
  StarOverlap overlap;
  MemoryBudget::Reservation overlap_memory;
  ChainTable exits;
};

// Takes the starts of all patterns in one block in order.
class ChainQueue {
 public:
  ChainQueue(const Machine& machine, const ChainedPatterns& chained, const Beyond& beyond,
             uint64_t from)
      : machine_(machine),
        chained_(chained),
        exits_(beyond.exits),
        follower_(machine, *chained.set, beyond.break_after, beyond.overlap),
        record_starts_(machine.block()) {
    for (uint32_t i = 0; i < chained.patterns.size(); ++i) Enqueue(i, FirstHopefulStart(i, from));
  }

  // The next start that is left to try, or the end of the block.
  uint64_t next_start() const { return queue_.empty() ? machine_.end() : queue_.top().first.start; }

  // Tries the next start, unless it is before `floor`. REQUIRES: there is one.
  std::optional<Match> Pop(uint64_t floor) {
    const auto [first, index] = queue_.top();
    queue_.pop();
    if (first.start < floor) {
      Enqueue(index, floor);
      return std::nullopt;
    }
    const uint64_t record_end = follower_.RecordEnd(first.start);
    if (const std::optional<uint64_t> end = EndOfChain(index, first, record_end)) {
      Enqueue(index, first.start + 1);
      return Match{first.start, *end, chained_.patterns[index].id};
    }
    // A later start in the same record can do no better.
    if (record_end < machine_.end()) Enqueue(index, FirstHopefulStart(index, record_end + 1));
    return std::nullopt;
  }

 private:
  // A few pieces rule out nearly as many records as all would.
  static constexpr uint64_t kMostPiecesConsulted = 16;

  struct Candidate {
    Span first;  // A match of the pattern's first piece.
    uint32_t index;
  };

  struct ComesLater {
    bool operator()(const Candidate& left, const Candidate& right) const {
      return std::tie(left.first.start, left.index) > std::tie(right.first.start, right.index);
    }
  };

  void Enqueue(uint32_t index, uint64_t from) {
    const uint64_t piece = chained_.patterns[index].pieces.begin;
    if (const std::optional<Span> first = follower_.NextMatch(piece, from)) {
      queue_.push({*first, index});
    }
  }

  // Passes the records from `from` on that lack one of the pattern's later pieces.
  uint64_t FirstHopefulStart(uint32_t index, uint64_t from) {
    const Extent pieces = chained_.patterns[index].pieces;
    uint64_t latest = from;
    for (uint64_t k = pieces.begin + 1;
         k < std::min(pieces.end, pieces.begin + kMostPiecesConsulted); ++k) {
      latest = std::max(latest, follower_.NextPossible(k, from));
    }
    if (latest == from) return from;
    return std::max(from, machine_.begin() + record_starts_.Of(latest - machine_.begin()));
  }

  std::optional<uint64_t> EndOfChain(uint32_t index, const Span& first, uint64_t record_end) {
    if (first.end > record_end && record_end < machine_.end()) return std::nullopt;
    ChainState state = follower_.Follow({chained_.patterns[index].pieces.begin + 1, first.end});
    if (!exits_.Apply(state) || state.dead()) return std::nullopt;
    return state.position;
  }

  const Machine& machine_;
  const ChainedPatterns& chained_;
  const ChainTable& exits_;
  ChainFollower follower_;
  RecordStarts record_starts_;
  std::priority_queue<Candidate, std::vector<Candidate>, ComesLater> queue_;
};

class ChainedPatternsCursor final : public MatchCursor {
 public:
  ChainedPatternsCursor(const Machine& machine, const ChainedPatterns& chained, Beyond beyond)
      : machine_(machine),
        chained_(chained),
        beyond_(std::move(beyond)),
        passed_(machine.begin()) {}

  uint64_t Advance(uint64_t limit, size_t max_matches, std::vector<Match>& out) override {
    const size_t enough = out.size() + max_matches;
    ChainQueue& queue = Queue();
    while (queue.next_start() < limit) {
      const std::optional<Match> match = queue.Pop(passed_);
      if (!match) continue;
      out.push_back(*match);
      if (out.size() == enough) limit = match->start + 1;
    }
    return passed_ = limit;
  }

  uint64_t Count(uint64_t limit) override {
    uint64_t count = 0;
    for (ChainQueue& queue = Queue(); queue.next_start() < limit;) {
      if (queue.Pop(passed_)) ++count;
    }
    passed_ = limit;
    return count;
  }

  void SkipTo(uint64_t position) override { passed_ = position; }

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
  const Beyond beyond_;
  uint64_t passed_;
  std::unique_ptr<ChainQueue> queue_;
};

Task<Beyond> LookBeyondBlock(Machine& machine, const Subquery& query,
                             const ChainedPatterns& chained) {
  const RecordReach reach = co_await MeasureRecords(machine);
  Beyond beyond{.break_after = reach.break_after};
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
  Beyond beyond = co_await LookBeyondBlock(machine, query, *chained);
  co_return std::make_unique<ChainedPatternsCursor>(machine, *chained, std::move(beyond));
}

}  // namespace mpcmatch
