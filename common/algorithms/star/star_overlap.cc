#include "common/algorithms/star/star_overlap.h"

#include <algorithm>
#include <utility>

#include "common/algorithms/core/overlap.h"
#include "common/mpc/collectives.h"

namespace mpcmatch {
namespace {

// `first_breaks` has the first break of each block, or the block's end.
std::vector<RecordReach> ReachOfBlocks(const Layout& layout,
                                       const std::vector<uint64_t>& first_breaks) {
  std::vector<RecordReach> reaches(first_breaks.size());
  uint64_t break_after = layout.text_size;
  uint64_t boundaries = 0;
  for (size_t i = reaches.size(); i-- > 0;) {
    reaches[i].break_after = break_after;
    boundaries = std::max<uint64_t>(boundaries, layout.Owner(break_after - 1) - i);
    if (first_breaks[i] < layout.End(i)) break_after = std::max(first_breaks[i], layout.Begin(i));
  }
  for (RecordReach& reach : reaches) reach.boundaries = boundaries;
  return reaches;
}

}  // namespace

Task<RecordReach> MeasureRecords(Machine& machine) {
  const uint64_t first_break = machine.begin() + machine.block().NextBreak(0);
  const std::vector<uint64_t> first_breaks = co_await Gather(machine, 0, first_break);
  std::vector<RecordReach> reaches = ReachOfBlocks(machine.layout(), first_breaks);
  const RecordReach reach = co_await Scatter(machine, 0, std::move(reaches));
  MPC_VALIDATE(machine, reach.break_after >= machine.end() &&
                            reach.break_after <= machine.layout().text_size &&
                            reach.boundaries < machine.count());
  co_return reach;
}

Task<StarOverlap> ExchangeStarOverlap(Machine& machine, const Subquery& query,
                                      std::span<const Piece> pieces) {
  uint64_t bytes = 0;
  uint64_t runs = 0;
  for (const Piece& piece : pieces) {
    if (piece.has_plus) {
      runs = std::max(runs, piece.size);
    } else {
      bytes = std::max(bytes, piece.size - 1);
    }
  }
  StarOverlap overlap;
  overlap.bytes = co_await BytesAfterBlock(machine, bytes);
  if (runs > 0) overlap.runs = co_await RunsAroundBlockEnd(machine, query.outline.alphabet, runs);
  co_return overlap;
}

}  // namespace mpcmatch
