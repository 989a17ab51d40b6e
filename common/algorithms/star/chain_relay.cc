#include "common/algorithms/star/chain_relay.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "common/algorithms/core/fetch_elements.h"
#include "common/mpc/all_to_all.h"
#include "common/mpc/collectives.h"

namespace mpcmatch {
namespace {

// Calls `visit` for the minimal matches of one record at a time, a cursor's step of them at most.
template <typename Visit>
void ForMatchesByRecord(const SpanList& minimal, ChainFollower& follower, Visit visit) {
  std::vector<Span> batch;
  for (SpanList::Reader reader(minimal); !reader.done();) {
    const uint64_t record_end = follower.RecordEnd(reader.front().end);
    batch.clear();
    for (; !reader.done() && reader.front().end <= record_end && batch.size() < kCursorStep;
         reader.Pop()) {
      batch.push_back(reader.front());
    }
    visit(batch);
  }
}

}  // namespace

Task<SpanList> ChainRelay::Continue(SpanList minimal) {
  overlap_ = co_await ExchangeStarOverlap(machine_, query_, pieces_);
  MinimalMatchWriter finished;
  const auto follow = [&](const PieceSet& /*pieces*/, ChainFollower& follower) {
    ForMatchesByRecord(minimal, follower, [&](std::span<const Span> batch) {
      follower.FollowAll(0, batch, [&](std::span<const Span> merged, ChainState outcome) {
        if (outcome.finished()) {
          finished.Add({merged.back().start, outcome.position});
        } else {
          Dispatch({merged.back().start, outcome});
        }
      });
    });
  };
  const Work work = follow;
  co_await WithFollower(!minimal.empty(), work);
  minimal = SpanList();
  SpanList all = co_await HopUntilSettled(std::move(finished).Finish());
  co_return all;
}

Task<SpanList> ChainRelay::Start(Departures& departures) {
  overlap_ = co_await ExchangeStarOverlap(machine_, query_, pieces_);
  const auto depart = [&](const PieceSet& pieces, ChainFollower& follower) {
    departures = FindDepartures(machine_, pieces, reach_.break_after, follower);
  };
  const Work work = depart;
  co_await WithFollower(true, work);
  for (const Chain& chain : std::exchange(departures.chains, {})) Dispatch(chain);
  SpanList all = co_await HopUntilSettled(SpanList());
  co_return all;
}

Task<> ChainRelay::WithFollower(bool have_work, Work work) {
  if (!query_.plan.whole_pattern) {
    const bool want = have_work && fetched_.empty();
    std::vector<Element> elements = co_await FetchElements(machine_, query_, pieces_, want);
    if (want) fetched_ = std::move(elements);
  }
  if (!have_work) co_return;

  // Compiled pieces are many times larger than their elements, so only a set that all machines
  // share is kept across rounds.
  std::optional<PieceSet> own;
  if (!query_.plan.whole_pattern) {
    own.emplace(query_.outline.alphabet, pieces_, fetched_, query_.histogram, machine_.memory());
  }
  const PieceSet& pieces = own ? *own : WholePieceSet(machine_, query_);
  MPC_RESERVE(machine_, working, ChainFollower::Memory(pieces, overlap_));
  ChainFollower follower(machine_, pieces, reach_.break_after, overlap_);
  work(pieces, follower);
}

void ChainRelay::Dispatch(const Chain& chain) {
  if (chain.state.dead()) return;
  if (chain.state.finished()) {
    finished_.push_back({chain.start, chain.state.position});
    return;
  }
  const auto [sent, is_new] = sent_.try_emplace(chain.state, chain.start);
  if (!is_new && sent->second > chain.start) return;
  sent->second = chain.start;
  if (!leaving_.empty() && leaving_.back().state == chain.state) leaving_.pop_back();
  leaving_.push_back(chain);
}

MachineId ChainRelay::NextMachine(const ChainState& state) const {
  if (state.position > machine_.end()) return machine_.layout().Owner(state.position - 1);
  return directory_.empty() ? machine_.index() + 1 : directory_[state.piece];
}

Task<> ChainRelay::Hop() {
  Parcels<Chain> parcels;
  for (const Chain& chain : std::exchange(leaving_, {})) {
    parcels.Add(NextMachine(chain.state), chain);
  }
  memory_ = {};
  MPC_RESERVE(machine_, kept,
              overlap_.memory() + fetched_.size() * sizeof(Element) +
                  (sent_.capacity() + finished_.capacity()) * sizeof(Chain) +
                  directory_.size() * sizeof(MachineId));
  memory_ = *std::move(kept);
  std::vector<Chain> chains = co_await AllToAll(machine_, parcels, "relay");
  for (Chain& chain : chains) {
    MPC_VALIDATE(machine_, chain.start < machine_.begin() && chain.state.piece <= pieces_.size() &&
                               chain.state.position <= machine_.end());
    chain.state.position = std::max(chain.state.position, machine_.begin());
  }
  std::ranges::sort(chains, {}, &Chain::start);
  const auto follow = [&](const PieceSet& /*pieces*/, ChainFollower& follower) {
    for (const Chain& chain : chains) Dispatch({chain.start, follower.Follow(chain.state)});
  };
  const Work work = follow;
  co_await WithFollower(!chains.empty(), work);
}

Task<> ChainRelay::BuildDirectory() {
  const size_t states = pieces_.size() + (pieces_.back().open_end ? 1 : 0);
  std::string stops;
  const auto look = [&](const PieceSet& /*pieces*/, ChainFollower& follower) {
    for (size_t k = 0; k < states; ++k) stops.push_back(follower.Stops(k) ? 1 : 0);
  };
  const Work work = look;
  co_await WithFollower(true, work);

  // Each of the first machines keeps a slice of the pieces, and gets a byte for each from all.
  const size_t count = machine_.count();
  const size_t slice = std::max(machine_.layout().block_size / count, (states - 1) / count + 1);
  for (MachineId owner = 0; owner * slice < states; ++owner) {
    machine_.Send(owner, stops.substr(owner * slice, slice));
  }
  const Inbox reports = co_await machine_.NextRound("pieces in blocks");
  std::vector<MachineId> next(reports.empty() ? 0 : reports[0].payload.size(), count - 1);
  for (size_t i = reports.size(); i-- > 0;) {
    MPC_VALIDATE(machine_, reports[i].payload.size() == next.size());
    machine_.Send(reports[i].from, EncodeAll(next));
    for (size_t k = 0; k < next.size(); ++k) {
      if (reports[i].payload[k] != 0) next[k] = reports[i].from;
    }
  }
  const Inbox slices = co_await machine_.NextRound("directory");
  for (const Message& message : slices) {
    next = PayloadReader(message.payload).GetAll<MachineId>();
    directory_.insert(directory_.end(), next.begin(), next.end());
  }
  MPC_VALIDATE(machine_, directory_.size() == states);
  directory_.resize(pieces_.size() + 1, count - 1);
}

Task<SpanList> ChainRelay::HopUntilSettled(SpanList finished_at_once) {
  MPC_RESERVE(machine_, kept, finished_at_once.memory());
  for (uint64_t hops = 0; hops < reach_.boundaries; ++hops) {
    // Asking whether any chain is left takes two rounds, so it is asked ever less often.
    if (std::has_single_bit(hops) || hops == pieces_.size()) {
      const Scanned<uint64_t> leaving = co_await ScanSum(machine_, leaving_.size());
      if (leaving.total == 0) break;
    }
    if (hops == pieces_.size()) co_await BuildDirectory();
    co_await Hop();
  }
  MPC_VALIDATE(machine_, leaving_.empty());

  // Chains that came from other machines started before those that were here.
  std::ranges::sort(finished_, {}, &Span::start);
  MinimalMatchWriter writer;
  for (const Span& match : finished_) writer.Add(match);
  SpanList minimal = std::move(writer).Finish();
  for (SpanList::Reader reader(finished_at_once); !reader.done();
       reader.Pop(reader.series().count)) {
    minimal.Append(reader.series());
  }
  co_return minimal;
}

}  // namespace mpcmatch
