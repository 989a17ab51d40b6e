#include "common/kernels/automaton/border.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {
namespace {

// The number of the first exit of each state, and then the number of all.
std::vector<uint64_t> FirstExits(const Automaton& automaton) {
  std::vector<uint64_t> firsts = {0};
  for (const State& state : automaton.states) {
    firsts.push_back(firsts.back() + (state.kind == State::Kind::kTake ? state.counts.max : 0));
  }
  return firsts;
}

// Puts what `right` says of each pending exit in its place. `right` is by exit, and may have nulls.
Exits Substitute(Exits exits, const std::vector<const Exits*>& right, bool ends_earliest) {
  std::vector<bool> listed(exits.pending.empty() ? 0 : right.size());
  for (const ExitId id : std::exchange(exits.pending, {})) {
    if (right[id] == nullptr) continue;
    for (const ExitId further : right[id]->pending) {
      if (!listed[further]) exits.pending.push_back(further);
      listed[further] = true;
    }
    if (right[id]->end == kNoEnd) continue;
    exits.end = ends_earliest ? std::min(exits.end, right[id]->end) : right[id]->end;
    if (!ends_earliest) break;
  }
  // What is still pending lies further on than any end that is known.
  if (ends_earliest && exits.end != kNoEnd) exits.pending.clear();
  return exits;
}

}  // namespace

uint64_t CountExits(const Automaton& automaton) { return FirstExits(automaton).back(); }

bool IsResolved(const Border& border) {
  return std::ranges::all_of(border, [](const Exits& exits) { return exits.pending.empty(); });
}

Border IdentityBorder(const Automaton& automaton) {
  const std::vector<uint64_t> firsts = FirstExits(automaton);
  Border border;
  for (StateId state = 0; state < automaton.states.size(); ++state) {
    for (uint32_t distance = firsts[state + 1] - firsts[state]; distance-- > 0;) {
      border.push_back(
          {state, distance, distance, {static_cast<ExitId>(firsts[state] + distance)}});
    }
  }
  return border;
}

Border UnknownBorder(const Automaton& automaton) {
  Border border;
  for (StateId id = 0; id < automaton.states.size(); ++id) {
    const State& state = automaton.states[id];
    if (state.kind == State::Kind::kTake) border.push_back({id, 0, state.counts.max - 1, {0}});
  }
  return border;
}

Border Compose(const Automaton& automaton, const Border& left, const Border& right) {
  const std::vector<uint64_t> firsts = FirstExits(automaton);
  std::vector<const Exits*> by_exit(firsts.back());
  for (const Exits& exits : right) {
    const auto first = by_exit.begin() + firsts[exits.state];
    std::fill(first + exits.nearest, first + exits.farthest + 1, &exits);
  }
  Border border;
  for (const Exits& each : left) {
    Exits exits = Substitute(each, by_exit, automaton.ends_earliest);
    if (exits.end != kNoEnd || !exits.pending.empty()) border.push_back(std::move(exits));
  }
  return border;
}

bool FitsAutomaton(const Border& border, const Automaton& automaton) {
  const uint64_t count = CountExits(automaton);
  return std::ranges::all_of(border, [&](const Exits& exits) {
    if (exits.state >= automaton.states.size()) return false;
    const State& state = automaton.states[exits.state];
    return state.kind == State::Kind::kTake && exits.nearest <= exits.farthest &&
           exits.farthest < state.counts.max &&
           std::ranges::all_of(exits.pending, [count](ExitId id) { return id < count; });
  });
}

}  // namespace mpcmatch
