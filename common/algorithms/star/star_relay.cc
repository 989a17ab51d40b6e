#include "common/algorithms/star/star_relay.h"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "common/algorithms/core/records.h"
#include "common/algorithms/core/strategy.h"
#include "common/algorithms/star/chain_relay.h"
#include "common/mpc/collectives.h"

namespace mpcmatch {
namespace {

constexpr uint64_t kNoEnd = std::numeric_limits<uint64_t>::max();

// Reads a cursor one match at a time.
class MatchStream {
 public:
  MatchStream(const Machine& machine, MatchCursorPtr matches)
      : matches_(std::move(matches)), passed_(machine.begin()), end_(machine.end()) {}

  // The first match that starts at `position` or later, if any. `position` never falls.
  const Match* FirstFrom(uint64_t position) {
    while (true) {
      while (next_ < step_.size() && step_[next_].start < position) ++next_;
      if (next_ < step_.size()) return &step_[next_];
      if (std::max(passed_, position) >= end_) return nullptr;
      if (position > passed_) matches_->SkipTo(passed_ = position);
      step_.clear();
      next_ = 0;
      passed_ = matches_->Advance(std::min(passed_ + kCursorStep, end_), kCursorStep, step_);
    }
  }

 private:
  const MatchCursorPtr matches_;
  uint64_t passed_;
  const uint64_t end_;
  std::vector<Match> step_;
  size_t next_ = 0;
};

// One round. Sends each minimal match to the machine whose block holds its `side`.
Task<SpanList> RouteMatches(Machine& machine, SpanList minimal, uint64_t Span::*side) {
  const Layout& layout = machine.layout();
  for (SpanList::Reader reader(minimal);
       !reader.done() && reader.front().*side < layout.text_size;) {
    const MachineId owner = layout.Owner(reader.front().*side);
    const uint64_t limit = layout.End(owner);
    SpanList share;
    while (!reader.done() && reader.front().*side < limit) {
      SpanSeries series = reader.series();
      if (const uint64_t step = series.step.*side; step > 0) {
        series.count = std::min(series.count, (limit - series.first.*side - 1) / step + 1);
      }
      share.Append(series);
      reader.Pop(series.count);
    }
    machine.Send(owner, share.Encode());
  }
  minimal = SpanList();
  const Inbox inbox = co_await machine.NextRound("minimal matches");
  Span lowest;
  Span highest{layout.text_size, layout.text_size};
  lowest.*side = machine.begin();
  highest.*side = machine.end() - 1;
  for (const Message& message : inbox) {
    MPC_VALIDATE(machine, minimal.AppendEncoded(message.payload, lowest, highest));
  }
  co_return minimal;
}

// A match that is longer than the block can only start in the block's last record.
uint64_t FirstPossibleStart(const Machine& machine, uint64_t size) {
  const Block& block = machine.block();
  return machine.begin() + (size > block.text.size() ? block.RecordStart(block.text.size()) : 0);
}

// Takes minimal matches that end in this block through one piece. A chain may stray into a later
// record here, and is dropped at the very end.
Task<SpanList> ThroughLongPiece(Machine& machine, const Subquery& query, const PlanNode& stage,
                                const RecordReach& reach, SpanList minimal) {
  MatchCursorPtr matches = co_await StrategyFor(stage.algorithm).run(machine, query, stage);
  MinimalMatchWriter through;
  uint64_t first_end = kNoEnd;
  std::optional<uint64_t> waiting;  // The last start whose record may have the piece further on.
  {
    MatchStream stream(machine, std::move(matches));
    if (const Match* first = stream.FirstFrom(0)) first_end = first->end;
    const uint64_t first = FirstPossibleStart(machine, query.PiecesOf(stage).front().size);
    for (SpanList::Reader reader(minimal); !reader.done(); reader.Pop()) {
      if (reader.front().end < first) continue;
      if (const Match* next = stream.FirstFrom(reader.front().end)) {
        through.Add({reader.front().start, next->end});
      } else {
        waiting = minimal.back().start;
        break;
      }
    }
  }
  const Scanned<uint64_t> ends = co_await ScanMin(machine, first_end);
  if (waiting && ends.after <= reach.break_after) through.Add({*waiting, ends.after});
  co_return std::move(through).Finish();
}

// The matches of the first piece that leave room for the others, and their minimal matches.
SpanList ListStarts(const Machine& machine, const Subquery& query, const RecordReach& reach,
                    MatchCursorPtr matches, MinimalMatchWriter& minimal) {
  const uint64_t size = query.outline.size();
  MatchStream stream(machine, std::move(matches));
  SpanList starts;
  for (const Match* match = stream.FirstFrom(FirstPossibleStart(machine, size));
       match != nullptr && match->start + size <= reach.break_after;
       match = stream.FirstFrom(match->start + 1)) {
    starts.Append(Span{match->start, match->end});
    minimal.Add({match->start, match->end});
  }
  return starts;
}

// Three rounds. From the minimal matches of finished chains, those that cover this block's starts.
Task<SpanList> ReturnMatches(Machine& machine, const RecordReach& reach, SpanList minimal) {
  minimal = co_await RouteMatches(machine, std::move(minimal), &Span::start);
  const uint64_t first_end = minimal.empty() ? kNoEnd : SpanList::Reader(minimal).front().end;
  const Scanned<uint64_t> ends = co_await ScanMin(machine, first_end);
  // The last chains of this block may have merged with one that started in a later block.
  if (ends.after <= reach.break_after) minimal.Append(Span{machine.end() - 1, ends.after});
  co_return minimal;
}

Task<SpanCursorPtr> RelayInStages(Machine& machine, const Subquery& query,
                                  const RecordReach& reach) {
  const std::span<const PlanNode> stages = query.plan.root.stages;
  MatchCursorPtr first = co_await StrategyFor(stages[0].algorithm).run(machine, query, stages[0]);
  MinimalMatchWriter writer;
  SpanList starts = ListStarts(machine, query, reach, std::move(first), writer);
  MPC_RESERVE(machine, starts_memory, starts.memory());
  SpanList minimal = std::move(writer).Finish();

  for (const PlanNode& stage : stages.subspan(1)) {
    minimal = co_await RouteMatches(machine, std::move(minimal), &Span::end);
    MPC_RESERVE(machine, stage_memory, 2 * minimal.memory());  // Those going in and coming out.
    const Scanned<uint64_t> alive = co_await ScanSum(machine, minimal.empty() ? 0 : 1);
    if (alive.total == 0) co_return NoMatches();
    if (stage.algorithm != Algorithm::kStarRelay) {
      minimal = co_await ThroughLongPiece(machine, query, stage, reach, std::move(minimal));
    } else {
      ChainRelay relay(machine, query, query.PiecesOf(stage), reach);
      minimal = co_await relay.Continue(std::move(minimal));
    }
  }

  minimal = co_await ReturnMatches(machine, reach, std::move(minimal));
  MPC_RESERVE(machine, minimal_memory, minimal.memory());
  // A start whose chain died gets the end of a minimal match in a later record.
  co_return WithinRecords(
      machine, reach.break_after,
      EndsFromMinimalMatches(ListedMatches(std::move(starts), *std::move(starts_memory)),
                             std::move(minimal), *std::move(minimal_memory)));
}

// For a pattern that fits a block and that every machine holds: one stage, with a lazy cursor.
Task<SpanCursorPtr> RelayDepartures(Machine& machine, const Subquery& query,
                                    const RecordReach& reach) {
  Departures departures{machine.end()};
  SpanList minimal;
  if (reach.boundaries > 0) {
    ChainRelay relay(machine, query, query.outline.pieces, reach);
    minimal = co_await relay.Start(departures);
    minimal = co_await ReturnMatches(machine, reach, std::move(minimal));
  }
  SpanCursorPtr matches =
      co_await StarCursor(machine, WholePieceSet(machine, query), reach.break_after,
                          std::move(departures), std::move(minimal));
  co_return matches;
}

}  // namespace

Task<SpanCursorPtr> StarRelay(Machine& machine, const Subquery& query) {
  const RecordReach reach = co_await MeasureRecords(machine);
  SpanCursorPtr matches;
  if (query.plan.whole_pattern) {
    matches = co_await RelayDepartures(machine, query, reach);
  } else {
    matches = co_await RelayInStages(machine, query, reach);
  }
  co_return matches;
}

}  // namespace mpcmatch
