#include "common/algorithms/runs/subset_votes.h"

#include <algorithm>
#include <optional>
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

PositionWord SubsetVotes::InText(uint32_t window, PositionWord starts) const {
  return {plan_.windows.Starts(window).begin / kWordPositions + starts.index, starts.bits};
}

void SubsetVotes::Cast(InstanceId id, uint32_t weight, const PositionSet& passed) {
  for (const PositionWord starts : WordWalk(passed)) {
    const PositionWord word = InText(id.window, starts);
    votes_.Add(MachineFor(machine_, word.index, seed_), {word, id.symbol, weight});
  }
}

PositionWord SubsetVotes::CountWord(std::span<const Vote>& votes) const {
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

Task<> SubsetVotes::Count() {
  std::vector<Vote> votes = co_await votes_.Deliver("relay votes", "vote");
  std::ranges::sort(votes, {},
                    [](const Vote& vote) { return std::pair(vote.word.index, vote.symbol); });
  for (std::span<const Vote> rest = votes; !rest.empty();) {
    const PositionWord word = CountWord(rest);
    MPC_VALIDATE(machine_, word.index <= plan_.windows.starts / kWordPositions);
    if (word.bits != 0) leading_.push_back(word);
  }
  MPC_RESERVE(machine_, memory, leading_.capacity() * sizeof(PositionWord));
  memory_ = *std::move(memory);
}

Task<std::vector<uint32_t>> SubsetVotes::LeadingWindows() {
  // Every machine may count a word of every window, so each window is first made unique at one.
  Relay<uint32_t> relay(machine_);
  std::optional<uint32_t> last;
  for (const PositionWord word : leading_) {
    const uint32_t window = word.index * kWordPositions / plan_.windows.step();
    if (std::exchange(last, window) != window) {
      relay.Add(MachineFor(machine_, window, seed_), window);
    }
  }
  std::vector<uint32_t> windows = co_await relay.Deliver("relay windows", "merge windows");
  std::ranges::sort(windows);
  windows.erase(std::unique(windows.begin(), windows.end()), windows.end());
  windows = co_await AllUnion(machine_, std::move(windows), plan_.windows.count(), "pool windows",
                              "broadcast");
  co_return windows;
}

void SubsetVotes::Veto(uint32_t window, PositionWord starts) {
  const PositionWord word = InText(window, starts);
  vetoes_.Add(MachineFor(machine_, word.index, seed_), word);
}

Task<> SubsetVotes::ApplyVetoes() {
  const std::vector<PositionWord> vetoes = co_await vetoes_.Deliver("relay vetoes", "veto");
  for (const PositionWord veto : vetoes) {
    const auto word = std::ranges::lower_bound(leading_, veto.index, {}, &PositionWord::index);
    if (word != leading_.end() && word->index == veto.index) word->bits &= ~veto.bits;
  }
}

Task<PositionSet> SubsetVotes::Winners(Extent allowed) {
  const uint64_t words_per_owner = StartsPerOwner(machine_, plan_.windows.starts) / kWordPositions;
  Relay<PositionWord> winners(machine_);
  for (const PositionWord word : std::exchange(leading_, {})) {
    if (word.bits != 0) winners.Add(word.index / words_per_owner, word);
  }
  memory_ = {};
  std::vector<PositionWord> words = co_await winners.Deliver("relay starts", "keep starts");
  std::ranges::sort(words, {}, &PositionWord::index);
  std::optional<PositionSet> kept = PositionSet::FromWords(words, allowed);
  MPC_VALIDATE(machine_, kept.has_value());
  co_return *std::move(kept);
}

}  // namespace mpcmatch
