#include "common/kernels/automaton/idle_filter.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

namespace mpcmatch {
namespace {

// The states that are ready once `taken` have taken a byte. Nothing if that may leave a trace: a
// match, an entry in a counter, or another outcome for a steady state.
std::optional<std::vector<StateId>> NextOfExcursion(const Automaton& automaton,
                                                    const ReversedAutomaton& reversed,
                                                    std::span<const StateId> steady,
                                                    std::vector<StateId> taken) {
  using Kind = ReversedAutomaton::Source::Kind;
  std::vector<StateId> ready;
  absl::flat_hash_set<uint32_t> passed;
  while (!taken.empty()) {
    const StateId state = taken.back();
    taken.pop_back();
    if (state == automaton.start) return std::nullopt;
    for (const auto [kind, index] : reversed.SourcesOf(state)) {
      if (kind == Kind::kEmpty) {
        if (passed.insert(index).second) taken.push_back(reversed.empty_states()[index]);
      } else if (kind == Kind::kCounter || std::ranges::binary_search(steady, index)) {
        return std::nullopt;
      } else {
        ready.push_back(index);
      }
    }
  }
  return ready;
}

}  // namespace

IdleFilter::IdleFilter(const Automaton& automaton, const ReversedAutomaton& reversed,
                       std::span<const StateId> steady, std::span<const StateId> waiting) {
  ByteSet idle = automaton.reads_utf8 ? ByteRange(0, kFirstNonAscii - 1) : ByteSet().set();
  idle.reset('\n').reset('\r');
  for (const StateId state : steady) idle &= automaton.states[state].set->bytes;
  ForEachByte(~idle, [this](uint8_t byte) { unsteady_[byte] = true; });

  for (size_t lane = 0; lane < std::min<size_t>(kLanes, waiting.size()); ++lane) {
    std::optional<std::vector<StateId>> ready(std::in_place);
    for (size_t i = lane; i < waiting.size(); i += kLanes) ready->push_back(waiting[i]);
    first_steps_ |= uint64_t{1} << lane * kMostSteps;
    uint64_t step = 0;
    for (int steps = 0; steps < kMostSteps && ready; ++steps) {
      step = uint64_t{1} << (lane * kMostSteps + steps);
      ByteSet bytes;
      for (const StateId state : *ready) bytes |= automaton.states[state].set->bytes;
      ForEachByte(bytes, [&](uint8_t byte) { steps_by_byte_[byte] |= step; });
      ready = NextOfExcursion(automaton, reversed, steady, *std::move(ready));
    }
    last_steps_ |= step;
  }
}

int64_t IdleFilter::Skip(std::string_view text, int64_t offset, int64_t target) const {
  if (offset >= std::ssize(text) || unsteady_[static_cast<uint8_t>(text[offset])]) return offset;
  int64_t at = offset;
  for (uint64_t excursions = 0; at > target; --at) {
    const uint8_t byte = text[at - 1];
    excursions = (excursions << 1 | first_steps_) & steps_by_byte_[byte];
    if ((excursions & last_steps_) != 0 || unsteady_[byte]) break;
  }
  // The excursions that are under way here began no further back than this.
  return std::min(at + kMostSteps, offset);
}

}  // namespace mpcmatch
