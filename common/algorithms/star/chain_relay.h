#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include "common/algorithms/core/subquery.h"
#include "common/algorithms/star/chain_follower.h"
#include "common/algorithms/star/span_list.h"
#include "common/algorithms/star/star_cursor.h"

namespace mpcmatch {

// Takes chains through some consecutive pieces that together fit a block, by handing them from
// machine to machine. Only machines that a chain reaches do any work.
//
// A hop is one round, or three if the pattern is held as blocks. Once there have been as many hops
// as there are pieces, machines learn which block has the next match of each piece, and from then
// on chains skip those between. So there are O(min(pieces, reach.boundaries)) hops.
//
// All machines call one of the two methods, once. Both give the minimal matches of the chains that
// finished here; those of all machines, in a row, are in order.
class ChainRelay {
 public:
  // All arguments must outlive the relay.
  ChainRelay(Machine& machine, const Subquery& query, std::span<const Piece> pieces,
             const RecordReach& reach)
      : machine_(machine), query_(query), pieces_(pieces), reach_(reach) {}

  // The chains go on from the ends of `minimal`, which lie in this block.
  Task<SpanList> Continue(SpanList minimal);

  // The chains are those that start in this block and leave it, as noted in `departures`.
  // REQUIRES: the pieces are all of a pattern that every machine holds.
  Task<SpanList> Start(Departures& departures);

 private:
  using Work = absl::FunctionRef<void(const PieceSet&, ChainFollower&)>;

  // Runs `work` on the machines that `have_work`.
  Task<> WithFollower(bool have_work, Work work);
  void Dispatch(const Chain& chain);
  MachineId NextMachine(const ChainState& state) const;
  Task<> Hop();
  Task<> BuildDirectory();
  Task<SpanList> HopUntilSettled(SpanList finished_at_once);

  Machine& machine_;
  const Subquery& query_;
  const std::span<const Piece> pieces_;
  const RecordReach& reach_;

  StarOverlap overlap_;
  std::vector<Element> fetched_;
  std::vector<Chain> leaving_;
  std::vector<Span> finished_;
  // The latest start that has left in each state. An earlier one has merged with it, and stays.
  absl::flat_hash_map<ChainState, uint64_t> sent_;
  // Empty, or for each piece the next machine that a chain in search of it does not pass through.
  std::vector<MachineId> directory_;
  MemoryBudget::Reservation memory_;
};

}  // namespace mpcmatch
