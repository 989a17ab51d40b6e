#include "common/algorithms/runs/runs.h"

#include <utility>
#include <vector>

#include "common/algorithms/runs/greater_than.h"
#include "common/algorithms/runs/run_length.h"
#include "common/algorithms/runs/runs_cursor.h"
#include "common/algorithms/runs/spread.h"

namespace mpcmatch {
namespace {

// The items that `make(number, run)` makes of the runs of `encoding`.
template <typename T, typename Make>
Spread<T> SpreadRuns(const RunEncoding& encoding, Make make) {
  const auto read = [&encoding, make](Extent extent, std::vector<T>& out) {
    RunReader runs(encoding);
    out.reserve(out.size() + extent.size());
    for (uint64_t i = extent.begin; i < extent.end; ++i) out.push_back(make(i, runs[i]));
  };
  return {encoding.whole.runs, encoding.owned, read};
}

Spread<Quantity> RunLengths(const RunEncoding& text) {
  return SpreadRuns<Quantity>(text, [](uint64_t /*number*/, const LetterRun& run) {
    return Quantity{run.size(), run.letter};
  });
}

// The first and the last run may match a part of a run of the text, so they are never exact.
Spread<QuantityBound> RunBounds(const RunEncoding& piece) {
  const uint64_t last = piece.whole.runs - 1;
  return SpreadRuns<QuantityBound>(piece, [last](uint64_t number, const LetterRun& run) {
    return QuantityBound{{run.size(), run.letter}, !run.plus && number != 0 && number != last};
  });
}

// The last runs of the matches at `firsts` that lie beyond this machine's.
PositionSet FarLastRuns(const RunEncoding& text, const RunsShape& shape,
                        const PositionSet& firsts) {
  const uint64_t reach = shape.piece.runs - 1;
  const uint64_t end = text.touched.end;
  const Extent far = {end - std::min(end, reach), end};
  PositionSet lasts;
  for (const uint64_t first : PositionWalk(firsts, far)) lasts.Add(first + reach);
  return lasts;
}

PositionSet EndsInRuns(const RunEncoding& text, const RunsShape& shape, const PositionSet& lasts) {
  RunReader runs(text);
  PositionSet ends;
  for (const uint64_t last : PositionWalk(lasts)) ends.Add(shape.EndIn(runs[last]));
  return ends;
}

// Four rounds. Asks the machines that own `lasts` where the matches end in them.
Task<PositionSet> FetchFarEnds(Machine& machine, const RunEncoding& text, const RunsShape& shape,
                               const PositionSet& lasts) {
  const Extent wanted = lasts.Hull();
  const std::vector<ExtentOwner> owners = co_await FindOwners(machine, text.owned, wanted);
  for (const ExtentOwner& owner : owners) {
    machine.Send(owner.machine, EncodeAll(lasts.Words(owner.held)));
  }
  const Inbox questions = co_await machine.NextRound("ask for ends");
  for (const Message& question : questions) {
    PayloadReader reader(question.payload);
    const auto asked = PositionSet::FromWords(reader.GetAll<PositionWord>(), text.owned);
    MPC_VALIDATE(machine, reader.done() && asked.has_value());
    machine.Send(question.from, EncodeAll(EndsInRuns(text, shape, *asked).Words()));
  }
  const Extent beyond = {machine.end() + 1, machine.layout().text_size + 1};
  PositionSet ends = co_await ReceivePositions(machine, beyond, "tell ends");
  MPC_VALIDATE(machine, ends.Count() == lasts.Count());
  co_return ends;
}

}  // namespace

Task<SpanCursorPtr> Runs(Machine& machine, const Subquery& query, const Piece& piece) {
  RunEncoding text = co_await EncodeTextRuns(machine, query);
  const RunEncoding pattern = co_await EncodePieceRuns(machine, query, piece);
  const RunsShape shape = {pattern.whole, piece.open_end};

  const Spread<Quantity> lengths = RunLengths(text);
  const Spread<QuantityBound> bounds = RunBounds(pattern);
  MatchedRuns matched;
  matched.firsts = co_await GreaterThanMatch(machine, query, lengths, bounds, text.touched);
  const PositionSet lasts = FarLastRuns(text, shape, matched.firsts);
  matched.far_ends = co_await FetchFarEnds(machine, text, shape, lasts);

  MPC_RESERVE(machine, memory, matched.firsts.memory() + matched.far_ends.memory());
  matched.memory = *std::move(memory);
  co_return MatchesOfRuns(machine, std::move(text), shape, std::move(matched));
}

}  // namespace mpcmatch
