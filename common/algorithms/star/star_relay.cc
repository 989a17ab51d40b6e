#include "common/algorithms/star/star_relay.h"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "common/algorithms/core/records.h"
#include "common/algorithms/piece/cover.h"
#include "common/algorithms/piece/fft.h"
#include "common/algorithms/piece/fingerprint.h"
#include "common/algorithms/runs/runs.h"
#include "common/algorithms/star/chain_relay.h"
#include "common/mpc/collectives.h"

namespace mpcmatch {
namespace {

constexpr uint64_t kNoEnd = std::numeric_limits<uint64_t>::max();

// Reads a cursor one match at a time.
class MatchStream {
 public:
  MatchStream(const Machine& machine, SpanCursorPtr matches)
      : matches_(std::move(matches)), passed_(machine.begin()), end_(machine.end()) {}

  // The first match that starts at `position` or later, if any. `position` never falls.
  const Span* FirstFrom(uint64_t position) {
    while (true) {
      while (next_ < step_.size() && step_[next_].start < position) ++next_;
      if (next_ < step_.size()) return &step_[next_];
      if (passed_ == end_) return nullptr;
      step_.clear();
      next_ = 0;
      passed_ = std::min(passed_ + kCursorStep, end_);
      if (passed_ <= position) {
        matches_->Count(passed_);
      } else {
        matches_->Advance(passed_, step_);
      }
    }
  }

 private:
  const SpanCursorPtr matches_;
  uint64_t passed_;
  const uint64_t end_;
  std::vector<Span> step_;
  size_t next_ = 0;
};

// The matches of one piece, by the algorithm for its kind.
Task<SpanCursorPtr> LocatePiece(Machine& machine, const Subquery& query, const Piece& piece) {
  SpanCursorPtr matches;
  if (piece.size <= machine.layout().block_size || piece.is_mixed()) {
    std::vector<Element> elements =
        co_await FetchElements(machine, query, std::span(&piece, 1), true);
    Task<SpanCursorPtr> cover = Cover(machine, query, piece, elements);
    elements = std::vector<Element>();
    matches = co_await cover;
  } else if (piece.has_plus) {
    matches = co_await Runs(machine, query, piece);
  } else if (piece.is_literal()) {
    matches = co_await Fingerprint(machine, query, piece);
  } else {
    matches = co_await Fft(machine, query, piece);
  }
  co_return matches;
}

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

// Takes minimal matches that end in this block through one piece.
Task<SpanList> ThroughLongPiece(Machine& machine, const Subquery& query, const Piece& piece,
                                const RecordReach& reach, SpanList minimal) {
  SpanCursorPtr matches = co_await LocatePiece(machine, query, piece);
  MinimalMatchWriter through;
  uint64_t first_end = kNoEnd;
  std::optional<uint64_t> waiting;  // The last start whose record may have the piece further on.
  {
    MatchStream stream(machine, std::move(matches));
    if (const Span* first = stream.FirstFrom(0)) first_end = first->end;
    // A piece longer than a block can only start in the block's last record.
    const Block& block = machine.block();
    const uint64_t last_record = machine.begin() + block.RecordStart(block.text.size());
    for (SpanList::Reader reader(minimal); !reader.done(); reader.Pop()) {
      if (reader.front().end < last_record) continue;
      if (const Span* next = stream.FirstFrom(reader.front().end)) {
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
                    SpanCursor& matches, MinimalMatchWriter& minimal) {
  const Block& block = machine.block();
  const uint64_t size = query.outline.size();
  const uint64_t first =
      machine.begin() + (size > block.text.size() ? block.RecordStart(block.text.size()) : 0);
  SpanList starts;
  std::vector<Span> step;
  for (uint64_t passed = machine.begin(); passed < machine.end();) {
    passed = std::min(passed + kCursorStep, machine.end());
    step.clear();
    matches.Advance(passed, step);
    for (const Span& match : step) {
      if (match.start < first || match.start + size > reach.break_after) continue;
      starts.Append(match);
      minimal.Add(match);
    }
  }
  return starts;
}

// The pieces at the front of `pieces` that make one stage.
std::span<const Piece> NextStage(std::span<const Piece> pieces, uint64_t block_size) {
  const auto end = std::ranges::upper_bound(pieces, pieces[0].begin + block_size, {}, &Piece::end);
  return pieces.first(std::max<size_t>(1, end - pieces.begin()));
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
  const uint64_t block_size = machine.layout().block_size;
  std::span<const Piece> rest = query.outline.pieces;
  SpanCursorPtr first_piece = co_await LocatePiece(machine, query, rest[0]);
  MinimalMatchWriter writer;
  SpanList starts = ListStarts(machine, query, reach, *first_piece, writer);
  first_piece.reset();
  MPC_RESERVE(machine, starts_memory, starts.memory());
  SpanList minimal = std::move(writer).Finish();

  for (rest = rest.subspan(1); !rest.empty();) {
    const std::span<const Piece> stage = NextStage(rest, block_size);
    rest = rest.subspan(stage.size());
    minimal = co_await RouteMatches(machine, std::move(minimal), &Span::end);
    MPC_RESERVE(machine, stage_memory, 2 * minimal.memory());  // Those going in and coming out.
    const Scanned<uint64_t> alive = co_await ScanSum(machine, minimal.empty() ? 0 : 1);
    if (alive.total == 0) co_return NoMatches();
    if (stage[0].size > block_size) {
      minimal = co_await ThroughLongPiece(machine, query, stage[0], reach, std::move(minimal));
    } else {
      ChainRelay relay(machine, query, stage, reach);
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
