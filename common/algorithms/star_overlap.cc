#include "common/algorithms/star_overlap.h"

#include <algorithm>
#include <utility>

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

// Appends to `runs` until there are `most`, and cuts them off after `length` bytes.
void AppendFoldedRuns(const std::vector<FoldedRun>& more, uint64_t most, uint64_t length,
                      std::vector<FoldedRun>& runs) {
  if (runs.size() == most) return;
  for (const FoldedRun run : runs) length -= run.length;
  for (FoldedRun run : more) {
    run.length = std::min<uint64_t>(run.length, length);
    length -= run.length;
    if (run.length == 0 || runs.size() == most) return;
    if (!runs.empty() && runs.back().byte == run.byte) {
      runs.back().length += run.length;
    } else {
      runs.push_back(run);
    }
  }
}

}  // namespace

Task<std::string> ShiftPayload(Machine& machine, int64_t distance, std::string payload,
                               std::string_view name) {
  const int64_t to = machine.index() + distance;
  if (!payload.empty() && to >= 0 && to < machine.count()) machine.Send(to, std::move(payload));
  Inbox inbox = co_await machine.NextRound(name);
  if (inbox.empty()) co_return std::string();
  MPC_VALIDATE(machine, inbox.size() == 1 && inbox[0].from + distance == machine.index());
  co_return std::move(inbox[0].payload);
}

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

Task<StarOverlap> ExchangeStarOverlap(Machine& machine, const Query& query,
                                      std::span<const Piece> pieces, const RecordReach& reach) {
  uint64_t most_bytes = 0;
  uint64_t most_runs = 0;  // One more than a match can touch, so that the others are complete.
  for (const Piece& piece : pieces) {
    if (piece.has_plus) most_runs = std::max(most_runs, piece.size + 1);
    if (!piece.has_plus) most_bytes = std::max(most_bytes, piece.size - 1);
  }
  const Block& block = machine.block();
  const size_t head = block.NextBreak(
      0, most_runs > 0 ? block.text.size() : std::min(most_bytes, block.text.size()));
  std::string payload(block.text.substr(0, std::min(most_bytes, head)));
  PutAll(payload, LeadingRuns(query.outline.alphabet, block.text.substr(0, head), most_runs));
  payload = co_await ShiftPayload(machine, -1, std::move(payload), "overlap");

  const uint64_t length = reach.break_after - machine.end();
  StarOverlap overlap;
  PayloadReader reader(payload);
  overlap.bytes = reader.GetBytes(std::min(most_bytes, length));
  AppendFoldedRuns(reader.GetAll<FoldedRun>(), most_runs, length, overlap.runs);
  MPC_VALIDATE(machine, reader.done());

  for (int64_t covered = 1; most_runs > 0 && std::cmp_less(covered, reach.boundaries);
       covered *= 2) {
    payload = EncodeAll(overlap.runs);
    payload = co_await ShiftPayload(machine, -covered, std::move(payload), "overlap of runs");
    reader = PayloadReader(payload);
    AppendFoldedRuns(reader.GetAll<FoldedRun>(), most_runs, length, overlap.runs);
    MPC_VALIDATE(machine, reader.done());
  }
  co_return overlap;
}

}  // namespace mpcmatch
