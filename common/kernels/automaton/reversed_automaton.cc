#include "common/kernels/automaton/reversed_automaton.h"

#include <numeric>

namespace mpcmatch {
namespace {

bool TakesNoCharacter(const State& state) {
  return state.kind == State::Kind::kFork || state.kind == State::Kind::kAssert;
}

template <typename Visit>
void ForEachEdge(const Automaton& automaton, Visit visit) {
  for (StateId id = 0; id < automaton.states.size(); ++id) {
    const State& state = automaton.states[id];
    if (state.kind == State::Kind::kTake || TakesNoCharacter(state)) visit(id, state.next);
    if (state.kind == State::Kind::kFork) visit(id, state.other);
  }
}

}  // namespace

ReversedAutomaton::ReversedAutomaton(const Automaton& automaton)
    : first_sources_(automaton.states.size() + 1) {
  ForEachEdge(automaton, [this](StateId /*from*/, StateId to) { ++first_sources_[to]; });
  std::partial_sum(first_sources_.begin(), first_sources_.end(), first_sources_.begin());
  sources_.resize(first_sources_.back());
  ForEachEdge(automaton, [this](StateId from, StateId to) {
    sources_[--first_sources_[to]] = {Source::Kind::kPlain, from};
  });
  IndexStates(automaton.states);
}

// Sorts the states that take no character, by Kahn's method, and tells each source its kind.
void ReversedAutomaton::IndexStates(const std::vector<State>& states) {
  std::vector<uint32_t> indexes(states.size());
  std::vector<uint8_t> edges_done(states.size());
  const auto finish = [&](StateId id) {
    for (const Source& source : SourcesOf(id)) {
      const State& state = states[source.index];
      const int edges = state.kind == State::Kind::kFork ? 2 : 1;
      if (!TakesNoCharacter(state) || ++edges_done[source.index] < edges) continue;
      indexes[source.index] = empty_states_.size();
      empty_states_.push_back(source.index);
    }
  };
  for (StateId id = 0; id < states.size(); ++id) {
    if (!TakesNoCharacter(states[id])) finish(id);
    if (!states[id].is_counter()) continue;
    indexes[id] = counters_.size();
    counters_.push_back(id);
  }
  for (size_t done = 0; done < empty_states_.size();) finish(empty_states_[done++]);

  for (Source& source : sources_) {
    const State& state = states[source.index];
    if (state.is_counter()) source = {Source::Kind::kCounter, indexes[source.index]};
    if (TakesNoCharacter(state)) source = {Source::Kind::kEmpty, indexes[source.index]};
  }
}

}  // namespace mpcmatch
