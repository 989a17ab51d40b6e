#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/kernels/automaton/automaton.h"

namespace mpcmatch {

// The edges of an automaton, seen from their targets.
class ReversedAutomaton {
 public:
  struct Source {
    enum class Kind : uint8_t { kPlain, kCounter, kEmpty };
    Kind kind;
    uint32_t index;  // The state, its place in counters(), or its place in empty_states().
  };

  explicit ReversedAutomaton(const Automaton& automaton);

  std::span<const Source> SourcesOf(StateId state) const {
    return {sources_.data() + first_sources_[state], sources_.data() + first_sources_[state + 1]};
  }

  // Forks and assertions, each after the states that it leads to.
  const std::vector<StateId>& empty_states() const { return empty_states_; }
  // The states with a counter, rising.
  const std::vector<StateId>& counters() const { return counters_; }

 private:
  void IndexStates(const std::vector<State>& states);

  std::vector<uint32_t> first_sources_;
  std::vector<Source> sources_;
  std::vector<StateId> empty_states_;
  std::vector<StateId> counters_;
};

}  // namespace mpcmatch
