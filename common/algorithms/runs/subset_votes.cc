#include "common/algorithms/runs/subset_votes.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace mpcmatch {
namespace {

uint64_t StartsPerOwner(const Machine& machine, uint64_t starts) {
  return (starts / kWordPositions / machine.count() + 1) * kWordPositions;
}

}  // namespace

Extent KeptStarts(const Machine& machine, uint64_t starts) {
  const uint64_t share = StartsPerOwner(machine, starts);
  return {machine.index() * share, std::min((machine.index() + 1) * share, starts)};
}

Task<PositionSet> FetchKeptStarts(Machine& machine, uint64_t starts, const PositionSet& kept,
                                  Extent wanted) {
  const uint64_t share = StartsPerOwner(machine, starts);
  wanted.end = std::min(wanted.end, starts);
  for (uint64_t i = wanted.begin / share; !wanted.empty() && i * share < wanted.end; ++i) {
    machine.Send(i, Encode(wanted));
  }
  const Inbox questions = co_await machine.NextRound("ask for starts");
  for (const Message& question : questions) {
    PayloadReader reader(question.payload);
    const std::vector<PositionWord> found = kept.Words(reader.Get<Extent>());
    MPC_VALIDATE(machine, reader.done());
    if (!found.empty()) machine.Send(question.from, EncodeAll(found));
  }
  PositionSet found = co_await ReceivePositions(machine, wanted, "tell starts");
  co_return found;
}

void SubsetVotes::Cast(InstanceId id, uint32_t weight, const PositionSet& passed) {
  const uint64_t base = plan_.windows.Starts(id.window).begin / kWordPositions;
  for (const PositionWord word : WordWalk(passed)) {
    // Not straight to its owner: the starts that pass many instances may all be one machine's.
    const uint64_t index = base + word.index;
    cast_.Add(MachineFor(machine_, index, seed_), {{index, word.bits}, id.symbol, weight});
  }
}

PositionWord SubsetVotes::TallyWord(std::span<const Vote>& votes) const {
  PositionWord won = {votes.front().word.index, ~uint64_t{0}};
  const auto on_word = [&] { return !votes.empty() && votes.front().word.index == won.index; };
  uint64_t weight = 0;
  while (on_word()) {
    const Vote& first = votes.front();
    uint64_t passed = 0;
    for (; on_word() && votes.front().symbol == first.symbol; votes = votes.subspan(1)) {
      passed |= votes.front().word.bits;
    }
    won.bits &= passed;
    weight += first.weight;
  }
  if (weight != plan_.pattern_members) won.bits = 0;
  return won;
}

Task<PositionSet> SubsetVotes::Tally(Extent allowed) {
  std::vector<Vote> votes = co_await AllToAll(machine_, cast_, "vote");
  std::ranges::sort(votes, {},
                    [](const Vote& vote) { return std::pair(vote.word.index, vote.symbol); });
  const uint64_t words_per_owner = StartsPerOwner(machine_, plan_.windows.starts) / kWordPositions;
  Parcels<PositionWord> winners;
  for (std::span<const Vote> rest = votes; !rest.empty();) {
    const PositionWord won = TallyWord(rest);
    MPC_VALIDATE(machine_, won.index / words_per_owner < machine_.count());
    if (won.bits != 0) winners.Add(won.index / words_per_owner, won);
  }
  votes = std::vector<Vote>();

  std::vector<PositionWord> words = co_await AllToAll(machine_, winners, "keep starts");
  std::ranges::sort(words, {}, &PositionWord::index);
  std::optional<PositionSet> kept = PositionSet::FromWords(words, allowed);
  MPC_VALIDATE(machine_, kept.has_value());
  co_return *std::move(kept);
}

}  // namespace mpcmatch
