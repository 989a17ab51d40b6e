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
    const Extent step = StepTo(limit);
    starts_.found.ForEach(step.begin, step.end, [&](size_t offset) {
      const uint64_t start = starts_.possible.begin + offset;
      out.push_back({start, start + match_size_});
    });
  }

  uint64_t Count(uint64_t limit) override {
    const Extent step = StepTo(limit);
    return starts_.found.Count(step.begin, step.end);
  }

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
    : possible(ExtentOf(machine) & StartsOf(piece, machine.layout())), found(possible.size()) {}

Task<> BlockStarts::Account(Machine& machine) {
  if (accounted || found.memory() == 0) co_return;
  MPC_RESERVE(machine, reserved, found.memory());
  memory = *std::move(reserved);
  accounted = true;
}

Task<SpanCursorPtr> MatchesAt(Machine& machine, const Piece& piece, BlockStarts starts) {
  co_await starts.Account(machine);
  const uint64_t break_after = co_await FirstBreakAfterBlock(machine);
  if (starts.found.memory() == 0) co_return NoMatches();
  co_return WithinRecords(machine, break_after,
                          std::make_unique<BlockStartsCursor>(std::move(starts), piece.size));
}

}  // namespace mpcmatch
