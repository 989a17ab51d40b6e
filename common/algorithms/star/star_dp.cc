#include "common/algorithms/star/star_dp.h"

#include <utility>
#include <vector>

#include "common/algorithms/star/chain_tables.h"
#include "common/algorithms/star/star_cursor.h"

namespace mpcmatch {
namespace {

// Gives the minimal matches of the chains in `departures`, which it fills in.
Task<SpanList> SettleByTables(Machine& machine, const Subquery& query, const RecordReach& reach,
                              Departures& departures) {
  const PieceSet& pieces = WholePieceSet(machine, query);
  const StarOverlap overlap = co_await ExchangeStarOverlap(machine, query, query.outline.pieces);
  std::vector<ChainState> states;
  {
    MPC_RESERVE(machine, working, ChainFollower::Memory(pieces, overlap));
    ChainFollower follower(machine, pieces, reach.break_after, overlap);
    departures = FindDepartures(machine, pieces, reach.break_after, follower);
    states = OverhangingStates(pieces, follower);
  }
  MPC_RESERVE(machine, kept, overlap.memory() + departures.chains.size() * sizeof(Chain));
  co_await ComposeChainTables(machine, pieces, reach, overlap, std::move(states),
                              departures.chains);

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
