// Lists the matches of many patterns with `+` or `*` in one block, in the order of their starts.
// It is a merge of one search for each pattern. For `a*c` and `b*c` in `abac`, the heap first has
// the starts 0 and 1. Taking 0 follows its chain to the `c`, and puts the next `a` in its place.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <queue>
#include <tuple>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/algorithms/core/match_cursor.h"
#include "common/algorithms/star/chain_tables.h"
#include "common/block/record_starts.h"

namespace mpcmatch {

// The patterns of a subquery that have `+` or `*`. The machines of a worker share them.
struct ChainedPatterns {
  struct Pattern {
    PatternId id;
    Extent pieces;
  };

  std::vector<Pattern> patterns;  // By rising id.
  std::vector<Piece> pieces;
  std::unique_ptr<const PieceSet> set;
  MemoryBudget::Reservation memory;
};

// What the rounds have told a machine about the text after its block.
struct BeyondBlock {
  uint64_t break_after = 0;
  StarOverlap overlap;
  MemoryBudget::Reservation overlap_memory;
  ChainTable exits;
};

// Takes the starts of all chained patterns in one block in order. The patterns wait in a heap, by
// the next match of their first piece, and a chain is followed when its turn comes.
class ChainQueue {
 public:
  // Begins at the position `from`. The references must outlive the queue.
  ChainQueue(const Machine& machine, const ChainedPatterns& chained, const BeyondBlock& beyond,
             uint64_t from);

  // The next start that is left to try, or the end of the block.
  uint64_t next_start() const { return queue_.empty() ? machine_.end() : queue_.top().first.start; }

  // Tries the next start, and gives its match if it has one. REQUIRES: a start is left.
  std::optional<Match> Pop();

  // The same, but it may count further starts of that pattern before `limit` at once.
  void PopAndCount(uint64_t limit, CountSink add);

  // Starts before `position` are no longer tried, for any pattern or for one.
  void SkipTo(uint64_t position) { floor_ = position; }
  void SkipPatternTo(PatternId pattern, uint64_t position) { floors_[pattern] = position; }

 private:
  struct Candidate {
    Span first;      // A match of the pattern's first piece.
    uint32_t index;  // In ChainedPatterns::patterns.
  };

  struct ComesLater {
    bool operator()(const Candidate& left, const Candidate& right) const {
      return std::tie(left.first.start, left.index) > std::tie(right.first.start, right.index);
    }
  };

  void Enqueue(uint32_t index, uint64_t from);
  uint64_t FloorOf(uint32_t index) const;
  uint64_t SkipRecordsLackingPieces(uint32_t index, uint64_t from);
  std::optional<uint64_t> EndOfChain(uint32_t index, uint64_t position);

  const Machine& machine_;
  const ChainedPatterns& chained_;
  const ChainTable& exits_;
  ChainFollower follower_;
  RecordStarts record_starts_;
  std::priority_queue<Candidate, std::vector<Candidate>, ComesLater> queue_;
  uint64_t floor_;
  absl::flat_hash_map<PatternId, uint64_t> floors_;
};

}  // namespace mpcmatch
