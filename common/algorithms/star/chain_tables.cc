#include "common/algorithms/star/chain_tables.h"

#include <algorithm>
#include <string>
#include <utility>

namespace mpcmatch {
namespace {

// Chains that have come further go first, which is also the order that a follower is quickest in.
bool HasComeFurther(const ChainState& left, const ChainState& right) {
  return left.piece != right.piece ? left.piece > right.piece : left.position < right.position;
}

void SortEntries(std::vector<ChainState>& entries) {
  std::ranges::sort(entries, HasComeFurther);
  entries.erase(std::unique(entries.begin(), entries.end()), entries.end());
}

// One round. Sends `payload` to the machine `distance` further on, if there is one, and gives what
// came from as far back, or nothing.
Task<std::string> ShiftPayload(Machine& machine, int64_t distance, std::string payload,
                               std::string_view name) {
  const int64_t to = machine.index() + distance;
  if (!payload.empty() && to >= 0 && to < machine.count()) machine.Send(to, std::move(payload));
  Inbox inbox = co_await machine.NextRound(name);
  if (inbox.empty()) co_return std::string();
  MPC_VALIDATE(machine, inbox.size() == 1 && inbox[0].from + distance == machine.index());
  co_return std::move(inbox[0].payload);
}

// Whether a chain can be unsettled with this value of ChainState::piece.
bool CanCrossBoundary(const PieceSet& pieces, uint64_t k) {
  return k > 0 && k <= pieces.size() && (!pieces.IsPastEnd(k) || pieces.piece(k - 1).open_end);
}

// All states in which a chain can enter the block. `states` are those that overhang from it.
Task<std::vector<ChainState>> GatherEntries(Machine& machine, const PieceSet& pieces,
                                            const RecordReach& reach,
                                            std::vector<ChainState> states) {
  const bool reaches_far =
      pieces.has_plus() || pieces.max_fixed_size() > machine.layout().block_size;
  const int64_t farthest = reaches_far ? reach.boundaries : 1;
  std::vector<ChainState> entries;
  for (int64_t covered = 0; covered < farthest; covered = std::max<int64_t>(1, 2 * covered)) {
    const int64_t distance = std::max<int64_t>(1, covered);
    const uint64_t target = machine.layout().Begin(machine.index() + distance);
    std::erase_if(states, [&](const ChainState& state) { return state.position <= target; });
    std::string payload = EncodeAll(states);
    payload = co_await ShiftPayload(machine, distance, std::move(payload), "overhangs");
    PayloadReader reader(payload);
    for (const ChainState& state : reader.GetAll<ChainState>()) {
      MPC_VALIDATE(machine, CanCrossBoundary(pieces, state.piece) &&
                                state.position > machine.begin() &&
                                state.position <= reach.break_after);
      entries.push_back(state);
    }
    MPC_VALIDATE(machine, reader.done());
    SortEntries(entries);
    states = entries;
  }
  for (uint64_t k = 1; k <= pieces.size(); ++k) {
    if (CanCrossBoundary(pieces, k)) entries.push_back({k, machine.begin()});
  }
  SortEntries(entries);
  co_return entries;
}

// One round. Gives the table of the machine `distance` further on, or an empty one.
Task<ChainTable> FetchTable(Machine& machine, const ChainTable& own, int64_t distance) {
  std::string payload = EncodeAll(own.rows);
  payload = co_await ShiftPayload(machine, -distance, std::move(payload), "tables");
  ChainTable table;
  table.rows = PayloadReader(payload).GetAll<ChainTable::Row>();
  co_return table;
}

}  // namespace

bool ChainTable::Apply(ChainState& state) const {
  if (state.settled()) return true;
  const auto row = std::ranges::lower_bound(rows, state, HasComeFurther, &Row::entry);
  if (row == rows.end() || row->entry != state) return false;
  state = row->outcome;
  return true;
}

std::vector<ChainState> OverhangingStates(const PieceSet& pieces, ChainFollower& follower) {
  std::vector<ChainState> states;
  for (uint64_t k = 0; k < pieces.size(); ++k) {
    if (!CanCrossBoundary(pieces, k + 1)) continue;
    for (const Crossing& crossing : follower.Crossings(k)) states.push_back({k + 1, crossing.end});
  }
  SortEntries(states);
  return states;
}

Task<ChainTable> ComposeChainTables(Machine& machine, const PieceSet& pieces,
                                    const RecordReach& reach, const StarOverlap& overlap,
                                    std::vector<ChainState> overhanging,
                                    std::vector<Chain>& chains) {
  const std::vector<ChainState> entries =
      co_await GatherEntries(machine, pieces, reach, std::move(overhanging));
  MPC_RESERVE(machine, memory, entries.size() * (sizeof(ChainState) + sizeof(ChainTable::Row)));
  ChainTable table;
  table.memory = *std::move(memory);
  if (machine.index() > 0) {
    // A follower is large, so none lives across a round, in which all machines would hold theirs.
    MPC_RESERVE(machine, working, ChainFollower::Memory(pieces, overlap));
    ChainFollower follower(machine, pieces, reach.break_after, overlap);
    table.rows.reserve(entries.size());
    for (const ChainState& entry : entries) table.rows.push_back({entry, follower.Follow(entry)});
  }
  for (int64_t covered = 1; std::cmp_less_equal(covered, reach.boundaries); covered *= 2) {
    const ChainTable next = co_await FetchTable(machine, table, covered);
    for (ChainTable::Row& row : table.rows) MPC_VALIDATE(machine, next.Apply(row.outcome));
    for (Chain& chain : chains) MPC_VALIDATE(machine, next.Apply(chain.state));
  }
  co_return table;
}

Task<ChainTable> FetchExits(Machine& machine, const RecordReach& reach, ChainTable own) {
  std::erase_if(own.rows, [](const ChainTable::Row& row) { return !row.outcome.finished(); });
  ChainTable exits = co_await FetchTable(machine, own, 1);
  if (reach.break_after == machine.end()) exits.rows = {};
  for (const auto& [entry, outcome] : exits.rows) {
    MPC_VALIDATE(machine, outcome.finished() && outcome.position >= machine.end() &&
                              outcome.position <= reach.break_after);
  }
  own = ChainTable();
  MPC_RESERVE(machine, memory, exits.rows.size() * sizeof(ChainTable::Row));
  exits.memory = *std::move(memory);
  co_return exits;
}

}  // namespace mpcmatch
