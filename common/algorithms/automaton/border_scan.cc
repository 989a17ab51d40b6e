#include "common/algorithms/automaton/border_scan.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "common/mpc/collectives.h"

namespace mpcmatch {
namespace {

// A border in memory takes about so many times its size in a message.
constexpr uint64_t kBorderGrowth = 3;

struct WireExits {
  uint64_t end;
  uint32_t state;
  uint32_t nearest;
  uint32_t farthest;
  uint32_t pending;  // Their number. They follow.
};

void PutBorder(uint32_t automaton, const Border& border, std::string& payload) {
  Put(payload, automaton);
  Put<uint32_t>(payload, border.size());
  for (const auto& [state, nearest, farthest, pending, end] : border) {
    Put(payload, WireExits{end, state, nearest, farthest, static_cast<uint32_t>(pending.size())});
    PutAll(payload, pending);
  }
}

std::string EncodeBorders(const Borders& borders) {
  std::string payload;
  for (const auto& [automaton, border] : borders) PutBorder(automaton, border, payload);
  return payload;
}

// Adds the borders of `payload` to `borders`. False if it is malformed.
bool DecodeBorders(std::string_view payload, const Machine& machine,
                   std::span<const Automaton> automata, Borders& borders) {
  PayloadReader reader(payload);
  while (reader.remaining() > 0) {
    const auto automaton = reader.Get<uint32_t>();
    Border border;
    for (auto left = reader.Get<uint32_t>(); left > 0 && reader.ok(); --left) {
      const auto exits = reader.Get<WireExits>();
      if (exits.end != kNoEnd &&
          (exits.end < machine.end() || exits.end > machine.layout().text_size))
        return false;
      border.push_back({exits.state, exits.nearest, exits.farthest,
                        reader.GetMany<ExitId>(exits.pending), exits.end});
    }
    if (automaton >= automata.size() || !FitsAutomaton(border, automata[automaton]) ||
        !borders.emplace(automaton, std::move(border)).second) {
      return false;
    }
  }
  return reader.done();
}

// Whether a machine is in a chain, of either kind.
struct ChainLink {
  uint8_t summarised;
  uint8_t relayed;
};

struct ChainSizes {
  uint32_t before;   // The machines right before this one that have a summary.
  uint32_t longest;  // Of all chains of those.
  uint32_t longest_relayed;
};

Task<ChainSizes> MeasureChains(Machine& machine, ChainLink own) {
  const std::vector<ChainLink> links = co_await Gather(machine, 0, own);
  std::vector<ChainSizes> sizes(links.size());
  ChainSizes running{};
  uint32_t relayed = 0;
  for (size_t i = 0; i < links.size(); ++i) {
    sizes[i].before = running.before;
    running.before = links[i].summarised != 0 ? running.before + 1 : 0;
    relayed = links[i].relayed != 0 ? relayed + 1 : 0;
    running.longest = std::max(running.longest, running.before);
    running.longest_relayed = std::max(running.longest_relayed, relayed);
  }
  for (ChainSizes& each : sizes) each = {each.before, running.longest, running.longest_relayed};
  const ChainSizes mine = co_await Scatter(machine, 0, std::move(sizes));
  MPC_VALIDATE(machine, mine.before <= machine.index() && mine.longest < machine.count() &&
                            mine.longest_relayed < machine.count());
  co_return mine;
}

// Resolves the `borders` at the beginning of the block, by composing them with those further on.
Task<> ComposeSummaries(Machine& machine, std::span<const Automaton> automata, ChainSizes chains,
                        Borders& borders) {
  for (uint64_t distance = 1; distance <= chains.longest; distance *= 2) {
    std::string payload = EncodeBorders(borders);
    MPC_RESERVE(machine, memory, kBorderGrowth * payload.size());
    if (distance <= chains.before) machine.Send(machine.index() - distance, std::move(payload));
    const Inbox inbox = co_await machine.NextRound("compose");
    Borders further;
    for (const Message& message : inbox) {
      MPC_VALIDATE(machine, DecodeBorders(message.payload, machine, automata, further));
    }
    for (auto& [automaton, border] : borders) {
      if (IsResolved(border)) continue;
      MPC_VALIDATE(machine, further.contains(automaton));
      border = Compose(automata[automaton], border, further[automaton]);
    }
  }
}

}  // namespace

Task<ResolvedBorders> ScanBorders(Machine& machine, std::span<const Automaton> automata,
                                  std::span<const uint32_t> wanted, const Margins& margins) {
  Borders at_beginning;
  std::vector<uint32_t> relayed;
  ChainLink link{};
  bool is_left = false;
  if (!margins.before.empty() || !margins.after.empty()) {
    const Passage passage(machine.block(), machine.begin(), margins);
    is_left = passage.is_left();
    for (const uint32_t index : wanted.first(passage.is_entered() ? wanted.size() : 0)) {
      Border border = SummariseBlock(automata[index], passage);
      if (!IsResolved(border) && CountExits(automata[index]) > kMostSummarisedExits) {
        link.relayed = 1;
        relayed.push_back(index);
      } else {
        if (!IsResolved(border)) link.summarised = 1;
        at_beginning.emplace(index, std::move(border));
      }
    }
  }
  const ChainSizes chains = co_await MeasureChains(machine, link);
  co_await ComposeSummaries(machine, automata, chains, at_beginning);

  ResolvedBorders resolved;
  for (uint64_t round = 0; round <= chains.longest_relayed; ++round) {
    if (!at_beginning.empty()) machine.Send(machine.index() - 1, EncodeBorders(at_beginning));
    at_beginning.clear();
    const Inbox inbox = co_await machine.NextRound("border");
    for (const Message& message : inbox) {
      MPC_RESERVE(machine, memory, kBorderGrowth * message.payload.size());
      resolved.memory.Absorb(*std::move(memory));
      MPC_VALIDATE(machine, DecodeBorders(message.payload, machine, automata, resolved.at_end));
    }
    std::erase_if(relayed, [&](uint32_t index) {
      const auto at_end = resolved.at_end.find(index);
      if (at_end == resolved.at_end.end() || !IsResolved(at_end->second)) return false;
      const Passage passage(machine.block(), machine.begin(), margins);
      return at_beginning.emplace(index, SweepBlock(automata[index], passage, at_end->second))
          .second;
    });
  }
  MPC_VALIDATE(machine, resolved.at_end.size() == (is_left ? wanted.size() : 0));
  for (const auto& [index, border] : resolved.at_end) MPC_VALIDATE(machine, IsResolved(border));
  co_return resolved;
}

}  // namespace mpcmatch
