#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/algorithms/core/span_cursor.h"
#include "common/algorithms/star/chain_state.h"
#include "common/algorithms/star/star_overlap.h"
#include "common/kernels/star/chain_batch.h"
#include "common/kernels/star/piece_finder.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Consecutive starts before a block's end whose matches have the same earliest end after it.
struct Crossing {
  uint64_t first_start;
  uint64_t last_start;
  uint64_t end;
};

// Follows chains through one machine's block. A piece's match belongs to the block in which it
// starts. The *outcome* of a chain is its state once it is settled or has left the block.
//
// It remembers the last step taken with each piece, and a chain that takes the same step has that
// chain's outcome. So if chains come in order, each piece reads each byte at most once.
class ChainFollower {
 public:
  // With an empty `overlap`, it is right for the chains that are settled inside the block.
  // All arguments must outlive it.
  ChainFollower(const Machine& machine, const PieceSet& pieces, uint64_t break_after,
                const StarOverlap& overlap);

  // About the most memory that a follower takes.
  static uint64_t Memory(const PieceSet& pieces, const StarOverlap& overlap);

  // Of the block.
  std::string_view text() const { return text_.bytes(); }

  // REQUIRES: `state` is not settled, and its position is not before the block.
  ChainState Follow(const ChainState& state) { return Follow(main_, state); }

  // Follows the chains that look for `piece` from the ends of `matches`, which lie in one record.
  // Calls take(merged, outcome) for consecutive parts of `matches`, up to the first dead chain.
  template <typename Take>
  void FollowAll(uint64_t piece, std::span<const Span> matches, Take take);

  // How many of the chains of FollowAll are not dead.
  size_t CountAlive(uint64_t piece, std::span<const Span> matches);

  // Whether a chain that enters the block looking for `piece` does more than pass through.
  bool Stops(uint64_t piece);

  // The first match of `piece` that starts in the block at `from` or later. It may hold a break,
  // but only if it ends in the block.
  std::optional<Span> NextMatch(uint64_t piece, uint64_t from);

  // The matches of `piece` that lie in the block and start in `starts`, breaks or not.
  uint64_t CountMatches(uint64_t piece, Extent starts) {
    return main_.finder.Scanner(piece).Count(starts.begin - begin_, starts.end - begin_);
  }

  // No match of `piece` from `from` on ends before this position, which is at most the block's end.
  uint64_t NextPossible(uint64_t piece, uint64_t from) {
    return begin_ + main_.finder.NextPossible(piece, from - begin_);
  }

  // The first break at or after `position`, or the block's end.
  uint64_t RecordEnd(uint64_t position);

  // The matches of `piece` that start in the block and end after it.
  std::span<const Crossing> Crossings(uint64_t piece);

 private:
  // Outcomes are in the order of their chains, so those between two equal ones need not be
  // followed. Searching for the last equal one pays once equal ones have cost this many steps.
  static constexpr uint64_t kStepsBeforeLookingAhead = 512;
  // Chains go side by side once so many have each taken this many steps to an outcome of their own.
  static constexpr size_t kCostlyChainsBeforeBatch = 4;
  static constexpr uint64_t kStepsOfCostlyChain = 16;
  // With their tables, so many stay in the second-level cache.
  static constexpr size_t kChainsInBatch = 16 * 1024;

  // Chains that look for the piece from anywhere in [from, until] have `outcome`.
  struct Step {
    uint64_t from = 1;
    uint64_t until = 0;
    ChainState outcome;
  };
  struct Trail {
    PieceFinder finder;
    std::vector<Step> steps;  // By piece, as far as chains have come.
    uint64_t work = 0;
  };

  ChainState Follow(Trail& trail, ChainState state);
  // How many chains at the front of `matches` have the outcome `repeated_`, as the first does.
  size_t CountMerged(uint64_t piece, std::span<const Span> matches);
  // Where the chains of `matches` come if they go side by side for as long as that pays.
  std::vector<ChainState> FollowSideBySide(uint64_t piece, std::span<const Span> matches);
  ChainState TakeStep(Trail& trail, const ChainState& state, uint64_t record_end, Step& step);
  std::optional<Span> FirstMatch(Trail& trail, const ChainState& state, uint64_t record_end);
  ChainState Finish(Trail& trail, const ChainState& state, uint64_t record_end);
  const Crossing* NextCrossing(uint64_t piece, uint64_t from);
  std::string_view LastRecord();
  bool MayCross(uint64_t k);
  std::vector<Crossing> FindCrossings(uint64_t k);
  bool Continues(uint64_t record_end) const { return continues_ && record_end == end_; }

  const Block& block_;
  const WholeText text_;
  const uint64_t begin_;
  const uint64_t end_;
  const PieceSet& pieces_;
  const bool continues_;  // The block's last record goes on in the next.
  const StarOverlap& overlap_;
  ChainBatch batch_;
  Trail main_;
  Trail lookahead_;  // For chains taken out of turn, which would spoil the memory of the main one.
  ChainState repeated_;         // The last outcome in FollowAll.
  std::vector<uint64_t> path_;  // The pieces at which the chain being followed took a step.
  Span record_{1, 0};           // RecordEnd's last question and answer.
  std::optional<std::string_view> last_record_;  // As far as it lies in the block.
  std::optional<std::vector<bool>> keys_at_seam_;
  absl::flat_hash_map<uint64_t, std::vector<Crossing>> crossings_;
};

template <typename Take>
void ChainFollower::FollowAll(uint64_t piece, std::span<const Span> matches, Take take) {
  for (size_t costly = 0; !matches.empty();) {
    if (costly == kCostlyChainsBeforeBatch) {
      for (const ChainState& state :
           FollowSideBySide(piece, matches.first(std::min(matches.size(), kChainsInBatch)))) {
        const ChainState outcome = Follow(main_, state);
        if (outcome.dead()) return;
        take(matches.first(1), outcome);
        matches = matches.subspan(1);
      }
      costly = 0;
      continue;
    }
    const uint64_t work_before = main_.work;
    const ChainState outcome = Follow(main_, {piece, matches.front().end});
    if (outcome.dead()) return;
    if (main_.work - work_before >= kStepsOfCostlyChain)
      costly = outcome == repeated_ ? 0 : costly + 1;
    if (outcome != repeated_) main_.work = 0;
    repeated_ = outcome;
    const size_t merged = main_.work < kStepsBeforeLookingAhead ? 1 : CountMerged(piece, matches);
    take(matches.first(merged), outcome);
    matches = matches.subspan(merged);
  }
}

}  // namespace mpcmatch
