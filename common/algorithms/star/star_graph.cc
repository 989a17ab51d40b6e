#include "common/algorithms/star/star_graph.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/algorithms/core/records.h"
#include "common/algorithms/star/chain_state.h"
#include "common/algorithms/star/prefix_free_locator.h"
#include "common/algorithms/star/span_list.h"
#include "common/mpc/all_to_all.h"
#include "common/mpc/questions.h"

namespace mpcmatch {
namespace {

// Where the chains from a piece's occurrences up to the one at `last` lead, after the link before.
// A target that is not settled is an occurrence in a later block; until the directory has been
// asked, it may also be the beginning of a block, and then means the first one from there on.
struct GraphLink {
  uint64_t last;
  ChainState target;
};

// Asks for the first occurrence of `piece` from each of `offsets` on.
struct SuccessorRequest {
  MachineId asker;
  uint32_t piece;
  Progression offsets;
};

// The positions up to `last` lead to `successor`.
struct SuccessorReply {
  uint64_t last;
  ChainState successor;
};

// The values in a list without their repeats, and where each went.
struct DistinctStates {
  void Add(const ChainState& state) {
    const auto [entry, is_new] = number_of.try_emplace(state, states.size());
    if (is_new) states.push_back(state);
    numbers.push_back(entry->second);
  }

  std::vector<ChainState> states;
  std::vector<uint32_t> numbers;
  absl::flat_hash_map<ChainState, uint32_t> number_of;
};

// One machine's part of the graph. Paths inside the block are contracted as it is built, and
// neighbouring occurrences with the same target share a link.
class OccurrenceGraph {
 public:
  OccurrenceGraph(Machine& machine, const Subquery& query, const Occurrences& occurrences)
      : machine_(machine),
        query_(query),
        pieces_(query.outline.pieces),
        occurrences_(occurrences) {}

  Task<> LinkOverhangs();
  void LinkInside();
  Task<> AskDirectory();
  Task<> Jump();

  uint64_t memory() const;
  SpanList FirstPieceMinimalMatches() const;

 private:
  std::optional<uint32_t> FirstFrom(uint64_t piece, uint64_t offset) const;
  // The link of an occurrence. Every occurrence of the last piece finishes its chain.
  GraphLink LinkAt(uint64_t piece, uint64_t offset) const;
  void AnswerSuccessors(SuccessorRequest request, Parcels<SuccessorReply>& replies) const;
  std::vector<GraphLink> LinksInside(uint32_t piece, const OffsetList& offsets) const;
  DistinctStates OpenTargets() const;
  bool MoveOpenTargets(const std::vector<uint32_t>& numbers, const std::vector<ChainState>& to);
  MachineId OwnerOf(uint64_t value) const { return MachineFor(machine_, value, query_.seed[0]); }

  Machine& machine_;
  const Subquery& query_;
  const std::vector<Piece>& pieces_;
  const Occurrences& occurrences_;
  std::map<uint64_t, std::vector<GraphLink>> links_;  // By piece.
  std::vector<ChainState*> open_;                     // The targets that are not settled.
};

std::optional<uint32_t> OccurrenceGraph::FirstFrom(uint64_t piece, uint64_t offset) const {
  const auto list = occurrences_.find(piece);
  return list == occurrences_.end() ? std::nullopt : list->second.FirstFrom(offset);
}

GraphLink OccurrenceGraph::LinkAt(uint64_t piece, uint64_t offset) const {
  if (piece + 1 == pieces_.size()) {
    return {offset, ChainState::Finished(machine_.begin() + offset + pieces_[piece].size)};
  }
  if (const auto links = links_.find(piece); links != links_.end()) {
    const auto link = std::ranges::lower_bound(links->second, offset, {}, &GraphLink::last);
    if (link != links->second.end()) return *link;
  }
  // Only occurrences that reach the end of the text have no link.
  return {machine_.block().text.size() - 1, ChainState::Dead()};
}

void OccurrenceGraph::AnswerSuccessors(SuccessorRequest request,
                                       Parcels<SuccessorReply>& replies) const {
  for (Progression& rest = request.offsets; rest.count > 0;) {
    const std::optional<uint32_t> next = FirstFrom(request.piece, rest.first);
    const Progression served = rest.Take(next ? rest.CountBelow(*next + 1) : rest.count);
    replies.Add(request.asker, {machine_.begin() + served.last(),
                                {request.piece, next ? machine_.begin() + *next : machine_.end()}});
  }
}

// Two rounds. Links the occurrences after which the search goes on in another block.
Task<> OccurrenceGraph::LinkOverhangs() {
  const Layout& layout = machine_.layout();
  Parcels<SuccessorRequest> parcels;
  for (const auto& [piece, offsets] : occurrences_) {
    if (piece + 1 == pieces_.size()) break;
    const uint64_t shift = machine_.begin() + pieces_[piece].size;
    for (Progression rest : offsets.parts()) {
      while (rest.count > 0 && rest.first + shift < layout.text_size) {
        const MachineId owner = layout.Owner(rest.first + shift);
        Progression ends = rest.Take(rest.CountBelow(layout.End(owner) - shift));
        ends.first += shift - layout.Begin(owner);
        if (owner != machine_.index()) parcels.Add(owner, {machine_.index(), piece + 1, ends});
      }
    }
  }
  const std::vector<SuccessorRequest> requests = co_await AllToAll(machine_, parcels, "link");
  Parcels<SuccessorReply> answers;
  for (const SuccessorRequest& request : requests) {
    MPC_VALIDATE(machine_, request.offsets.step > 0 && request.offsets.count > 0 &&
                               request.offsets.last() < machine_.block().text.size());
    AnswerSuccessors(request, answers);
  }
  const std::vector<SuccessorReply> replies = co_await AllToAll(machine_, answers, "linked");
  for (const auto& [last, successor] : replies) {
    MPC_VALIDATE(machine_, successor.piece > 0 && successor.piece < pieces_.size());
    const uint64_t offset = last - pieces_[successor.piece - 1].size - machine_.begin();
    std::vector<GraphLink>& links = links_[successor.piece - 1];
    MPC_VALIDATE(machine_, offset < machine_.block().text.size() && last >= machine_.end() &&
                               (links.empty() || links.back().last < offset));
    links.push_back({offset, successor});
  }
}

std::vector<GraphLink> OccurrenceGraph::LinksInside(uint32_t piece,
                                                    const OffsetList& offsets) const {
  const uint64_t block_size = machine_.block().text.size();
  const uint64_t size = pieces_[piece].size;
  std::vector<GraphLink> links;
  for (std::optional<uint32_t> offset = offsets.FirstFrom(0); offset && *offset + size < block_size;
       offset = offsets.FirstFrom(links.back().last + 1)) {
    const std::optional<uint32_t> next = FirstFrom(piece + 1, *offset + size);
    const GraphLink onward =
        next ? LinkAt(piece + 1, *next) : GraphLink{block_size - 1, {piece + 1, machine_.end()}};
    links.push_back({offsets.LastUpTo(onward.last - size), onward.target});
  }
  return links;
}

void OccurrenceGraph::LinkInside() {
  for (auto list = occurrences_.rbegin(); list != occurrences_.rend(); ++list) {
    if (list->first + 1 == pieces_.size()) continue;
    const std::vector<GraphLink> inside = LinksInside(list->first, list->second);
    std::vector<GraphLink>& links = links_[list->first];
    links.insert(links.begin(), inside.begin(), inside.end());
    for (GraphLink& link : links) {
      if (!link.target.settled()) open_.push_back(&link.target);
    }
  }
}

DistinctStates OccurrenceGraph::OpenTargets() const {
  DistinctStates distinct;
  for (const ChainState* target : open_) distinct.Add(*target);
  distinct.number_of = {};
  return distinct;
}

// False if one of `to` is no state.
bool OccurrenceGraph::MoveOpenTargets(const std::vector<uint32_t>& numbers,
                                      const std::vector<ChainState>& to) {
  for (size_t i = 0; i < open_.size(); ++i) *open_[i] = to[numbers[i]];
  std::erase_if(open_, [](const ChainState* target) { return target->settled(); });
  return std::ranges::all_of(to, [this](const ChainState& state) {
    return state.position <= machine_.layout().text_size;
  });
}

// Three rounds. Each piece has an owner, who knows its first occurrence in every block.
Task<> OccurrenceGraph::AskDirectory() {
  Parcels<ChainState> parcels;
  for (const auto& [piece, offsets] : occurrences_) {
    if (piece > 0) parcels.Add(OwnerOf(piece), {piece, machine_.begin() + *offsets.FirstFrom(0)});
  }
  std::vector<ChainState> firsts = co_await AllToAll(machine_, parcels, "first occurrences");
  std::ranges::sort(firsts);

  DistinctStates targets = OpenTargets();
  MPC_RESERVE(machine_, memory, (firsts.size() + 2 * open_.size()) * sizeof(ChainState));
  Questions<ChainState> questions;
  std::vector<ChainState*> waiting;
  for (ChainState& state : targets.states) {
    if (state.position >= machine_.layout().text_size) {
      state = ChainState::Dead();
    } else if (state.position % machine_.layout().block_size == 0) {
      questions.Add(OwnerOf(state.piece), state);
      waiting.push_back(&state);
    }
  }
  std::vector<ChainState> states = co_await questions.Ask(machine_, "ask the directory");
  for (ChainState& state : states) {
    const auto next = std::ranges::lower_bound(firsts, state);
    state = next != firsts.end() && next->piece == state.piece ? *next : ChainState::Dead();
  }
  states = co_await questions.Answer(machine_, std::move(states), "directory");
  for (size_t i = 0; i < states.size(); ++i) *waiting[i] = states[i];
  MPC_VALIDATE(machine_, MoveOpenTargets(targets.numbers, targets.states));
}

// Four rounds. Moves every open target on to the target of its own link. All machines may point at
// the same occurrences, so equal questions meet at one machine, which merges them.
Task<> OccurrenceGraph::Jump() {
  const Layout& layout = machine_.layout();
  const DistinctStates targets = OpenTargets();
  MPC_RESERVE(machine_, memory, 2 * open_.size() * sizeof(ChainState));
  Questions<ChainState> to_mergers;
  for (const ChainState& state : targets.states) to_mergers.Add(OwnerOf(state.position), state);
  std::vector<ChainState> states = co_await to_mergers.Ask(machine_, "jump");

  DistinctStates kept;
  for (const ChainState& state : states) kept.Add(state);
  MPC_RESERVE(machine_, kept_memory, 3 * states.size() * sizeof(ChainState));
  Questions<ChainState> to_owners;
  for (const ChainState& state : kept.states) {
    MPC_VALIDATE(machine_, state.position < layout.text_size);
    to_owners.Add(layout.Owner(state.position), state);
  }
  states = co_await to_owners.Ask(machine_, "jump to owners");
  for (ChainState& state : states) {
    MPC_VALIDATE(machine_, state.piece < pieces_.size());
    state = LinkAt(state.piece, state.position - machine_.begin()).target;
  }
  const std::vector<ChainState> onward =
      co_await to_owners.Answer(machine_, std::move(states), "jumped from owners");

  states.clear();
  for (const uint32_t number : kept.numbers) states.push_back(onward[number]);
  states = co_await to_mergers.Answer(machine_, std::move(states), "jumped");
  MPC_VALIDATE(machine_, MoveOpenTargets(targets.numbers, states));
}

uint64_t OccurrenceGraph::memory() const {
  constexpr uint64_t kMapNode = 64;
  uint64_t bytes = open_.capacity() * sizeof(uintptr_t);
  for (const auto& [piece, links] : links_) {
    bytes += kMapNode + links.capacity() * sizeof(GraphLink);
  }
  return bytes;
}

SpanList OccurrenceGraph::FirstPieceMinimalMatches() const {
  MinimalMatchWriter minimal;
  if (const auto links = links_.find(0); links != links_.end()) {
    for (const auto& [last, target] : links->second) {
      if (target.finished()) minimal.Add({machine_.begin() + last, target.position});
    }
  }
  return std::move(minimal).Finish();
}

SpanList FirstPieceStarts(const Machine& machine, const Occurrences& occurrences) {
  SpanList starts;
  if (const auto offsets = occurrences.find(0); offsets != occurrences.end()) {
    for (const Progression& part : offsets->second.parts()) {
      const uint64_t start = machine.begin() + part.first;
      starts.Append({{start, start + 1}, {part.step, part.step}, part.count});
    }
  }
  return starts;
}

}  // namespace

Task<SpanCursorPtr> StarGraph(Machine& machine, const Subquery& query) {
  // The graph ignores records: a start has a match in its record just if its earliest one is there.
  const uint64_t break_after = co_await FirstBreakAfterBlock(machine);
  const Occurrences occurrences = co_await LocatePrefixFreePieces(machine, query);
  MPC_RESERVE(machine, occurrence_memory, MemoryOf(occurrences));

  OccurrenceGraph graph(machine, query, occurrences);
  co_await graph.LinkOverhangs();
  graph.LinkInside();
  MPC_RESERVE(machine, graph_memory, graph.memory());
  co_await graph.AskDirectory();
  // Each link that is open leads to a later piece and to a later block.
  const uint64_t longest_path = std::min<uint64_t>(query.outline.pieces.size(), machine.count());
  for (uint64_t covered = 1; covered < longest_path; covered *= 2) co_await graph.Jump();

  SpanList starts = FirstPieceStarts(machine, occurrences);
  SpanList minimal = graph.FirstPieceMinimalMatches();
  MPC_RESERVE(machine, memory, starts.memory() + minimal.memory());
  co_return WithinRecords(machine, break_after,
                          EndsFromMinimalMatches(ListedMatches(std::move(starts), {}),
                                                 std::move(minimal), *std::move(memory)));
}

}  // namespace mpcmatch
