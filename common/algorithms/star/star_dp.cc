#include "common/algorithms/star/star_dp.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "common/algorithms/star/star_cursor.h"

namespace mpcmatch {
namespace {

// What becomes of a chain that enters a machine's block, in that block and some that follow.
struct TableRow {
  ChainState entry;
  ChainState outcome;
};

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

// The last value of ChainState::piece with which a chain can cross a boundary.
uint64_t LastUnsettledPiece(const PieceSet& pieces) {
  return pieces.open_end() ? pieces.size() : pieces.size() - 1;
}

// The states after each match of a piece that crosses the end of the block: at most one for each
// element, since an earliest end depends only on which element is next at the boundary.
std::vector<ChainState> OverhangingStates(const PieceSet& pieces, ChainFollower& follower) {
  std::vector<ChainState> states;
  for (uint64_t k = 0; k < LastUnsettledPiece(pieces); ++k) {
    for (const Crossing& crossing : follower.Crossings(k)) states.push_back({k + 1, crossing.end});
  }
  SortEntries(states);
  return states;
}

// All states in which a chain can enter the block. `states` are those that overhang from it.
Task<std::vector<ChainState>> GatherEntries(Machine& machine, const PieceSet& pieces,
                                            const RecordReach& reach,
                                            std::vector<ChainState> states) {
  // Only a match with `+` can cross more than one boundary.
  const int64_t farthest = pieces.has_plus() ? reach.boundaries : 1;
  std::vector<ChainState> entries;
  for (int64_t covered = 0; covered < farthest; covered = std::max<int64_t>(1, 2 * covered)) {
    const int64_t distance = std::max<int64_t>(1, covered);
    const uint64_t target = machine.layout().Begin(machine.index() + distance);
    std::erase_if(states, [&](const ChainState& state) { return state.position <= target; });
    std::string payload = EncodeAll(states);
    payload = co_await ShiftPayload(machine, distance, std::move(payload), "overhangs");
    PayloadReader reader(payload);
    for (const ChainState& state : reader.GetAll<ChainState>()) {
      MPC_VALIDATE(machine, state.piece <= LastUnsettledPiece(pieces) &&
                                state.position > machine.begin() &&
                                state.position <= reach.break_after);
      entries.push_back(state);
    }
    MPC_VALIDATE(machine, reader.done());
    SortEntries(entries);
    states = entries;
  }
  for (uint64_t k = 1; k <= LastUnsettledPiece(pieces); ++k) {
    entries.push_back({k, machine.begin()});
  }
  SortEntries(entries);
  co_return entries;
}

// Takes `state` through `table`. False if that has no row for it.
bool ApplyTable(const std::vector<TableRow>& table, ChainState& state) {
  if (state.settled()) return true;
  const auto row = std::ranges::lower_bound(table, state, HasComeFurther, &TableRow::entry);
  if (row == table.end() || row->entry != state) return false;
  state = row->outcome;
  return true;
}

// Doubles the number of blocks that `table` and `chains` have passed, until no record is longer.
Task<> ComposeTables(Machine& machine, const RecordReach& reach, std::vector<TableRow> table,
                     std::vector<Chain>& chains) {
  for (int64_t covered = 1; std::cmp_less_equal(covered, reach.boundaries); covered *= 2) {
    std::string payload = EncodeAll(table);
    payload = co_await ShiftPayload(machine, -covered, std::move(payload), "tables");
    const std::vector<TableRow> next = PayloadReader(payload).GetAll<TableRow>();
    for (TableRow& row : table) MPC_VALIDATE(machine, ApplyTable(next, row.outcome));
    for (Chain& chain : chains) MPC_VALIDATE(machine, ApplyTable(next, chain.state));
  }
}

// Gives the minimal matches of the chains in `departures`, which it fills in.
Task<SpanList> SettleByTables(Machine& machine, const Subquery& query, const RecordReach& reach,
                              Departures& departures) {
  const PieceSet& pieces = WholePieceSet(machine, query);
  const StarOverlap overlap = co_await ExchangeStarOverlap(machine, query, query.outline.pieces);
  // A follower is large, so none lives across a round, in which all machines would hold theirs.
  std::vector<ChainState> states;
  {
    MPC_RESERVE(machine, working, ChainFollower::Memory(pieces, overlap));
    ChainFollower follower(machine, pieces, reach.break_after, overlap);
    departures = FindDepartures(machine, pieces, reach.break_after, follower);
    states = OverhangingStates(pieces, follower);
  }
  MPC_RESERVE(machine, kept, overlap.memory() + departures.chains.size() * sizeof(Chain));
  states = co_await GatherEntries(machine, pieces, reach, std::move(states));

  MPC_RESERVE(machine, rows, states.size() * (sizeof(ChainState) + sizeof(TableRow)));
  std::vector<TableRow> table;
  if (machine.index() > 0) {
    MPC_RESERVE(machine, working, ChainFollower::Memory(pieces, overlap));
    ChainFollower follower(machine, pieces, reach.break_after, overlap);
    table.reserve(states.size());
    for (const ChainState& entry : states) table.push_back({entry, follower.Follow(entry)});
  }
  co_await ComposeTables(machine, reach, std::move(table), departures.chains);

  MinimalMatchWriter minimal;
  for (const auto& [start, state] : departures.chains) {
    MPC_VALIDATE(machine, state.settled() && state.position <= reach.break_after);
    if (state.finished()) minimal.Add({start, state.position});
  }
  co_return std::move(minimal).Finish();
}

}  // namespace

Task<SpanCursorPtr> StarDp(Machine& machine, const Subquery& query) {
  const RecordReach reach = co_await MeasureRecords(machine);
  Departures departures{machine.end()};
  SpanList minimal;
  if (reach.boundaries > 0) minimal = co_await SettleByTables(machine, query, reach, departures);
  SpanCursorPtr matches =
      co_await StarCursor(machine, WholePieceSet(machine, query), reach.break_after,
                          std::move(departures), std::move(minimal));
  co_return matches;
}

}  // namespace mpcmatch
