#include "common/algorithms/piece/block_starts.h"

#include <memory>
#include <utility>

#include "common/algorithms/core/records.h"

namespace mpcmatch {
namespace {

class BlockStartsCursor final : public SpanCursor {
 public:
  BlockStartsCursor(BlockStarts starts, uint64_t match_size)
      : starts_(std::move(starts)), match_size_(match_size) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    for (const uint64_t offset : PositionWalk(starts_.found, StepTo(limit))) {
      const uint64_t start = starts_.possible.begin + offset;
      out.push_back({start, start + match_size_});
    }
  }

  uint64_t Count(uint64_t limit) override { return starts_.found.Count(StepTo(limit)); }

 private:
  Extent StepTo(uint64_t limit) {
    const uint64_t from = std::exchange(passed_, limit - starts_.possible.begin);
    return {from, passed_};
  }

  const BlockStarts starts_;
  const uint64_t match_size_;
  uint64_t passed_ = 0;
};

}  // namespace

BlockStarts::BlockStarts(const Machine& machine, const Piece& piece)
    : possible(ExtentOf(machine) & StartsOf(piece, machine.layout())) {}

Task<> BlockStarts::Account(Machine& machine) {
  if (found.memory() == accounted) co_return;
  found.ShrinkToFit();
  MPC_RESERVE(machine, more, found.memory() - accounted);
  memory.Absorb(*std::move(more));
  accounted = found.memory();
}

Task<SpanCursorPtr> MatchesAt(Machine& machine, const Piece& piece, BlockStarts starts) {
  co_await starts.Account(machine);
  const uint64_t break_after = co_await FirstBreakAfterBlock(machine);
  if (starts.found.empty()) co_return NoMatches();
  co_return WithinRecords(machine, break_after,
                          std::make_unique<BlockStartsCursor>(std::move(starts), piece.size));
}

}  // namespace mpcmatch
