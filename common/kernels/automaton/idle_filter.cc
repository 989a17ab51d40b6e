#include "common/kernels/automaton/idle_filter.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_set.h>

#include "common/kernels/scan/prefilter.h"

namespace mpcmatch {
namespace {

// Most lines end within this many bytes, and then vectors are not worth setting up.
constexpr int64_t kBytesBeforeVectors = 256;
// The prefilter goes from left to right, so it is given one chunk after the other. Chunks double,
// which bounds what is read beyond a stop, while they fit the first-level cache.
constexpr int64_t kLargestIdleChunk = 32 * kKiB;
// No histogram is at hand, so each step is taken to be as common as a base is in DNA.
constexpr double kFrequencyOfStep = 0.25;

// The offset after the last start in [from, limit) that passes `probes`, or else `from`.
size_t AfterLastCandidate(const ProbeSet& probes, std::string_view text, size_t from,
                          size_t limit) {
  std::array<StartBits, kFullPrefilterRoom> room;
  size_t after = from;
  while (from < limit) {
    const std::span found = Prefilter(probes, text, from, limit, room).candidates;
    if (!found.empty()) after = found.back().base + std::bit_width(found.back().bits);
  }
  return after;
}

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

int64_t IdleFilter::Skip(std::string_view text, int64_t offset, int64_t target) {
  if (offset >= std::ssize(text) || unsteady_[static_cast<uint8_t>(text[offset])]) return offset;
  const int64_t near = std::max(target, offset - kBytesBeforeVectors);
  int64_t stop = StopByBytes(text, offset, near);
  if (stop == near) stop = StopByVectors(text, near, target);
  // The excursions that are under way there began no further back than this.
  return std::min(stop + kMostSteps, offset);
}

int64_t IdleFilter::StopByBytes(std::string_view text, int64_t offset, int64_t target) const {
  for (uint64_t excursions = 0; offset > target; --offset) {
    const uint8_t byte = text[offset - 1];
    excursions = (excursions << 1 | first_steps_) & steps_by_byte_[byte];
    if ((excursions & last_steps_) != 0 || unsteady_[byte]) break;
  }
  return offset;
}

int64_t IdleFilter::StopByVectors(std::string_view text, int64_t offset, int64_t target) {
  for (int64_t size = kBytesBeforeVectors; offset > target;
       size = std::min(2 * size, kLargestIdleChunk)) {
    if (stops_.empty()) stops_ = ProbesForStops();
    const int64_t chunk = std::max(target, offset - size);
    int64_t stop = chunk;
    for (const ProbeSet& probes : stops_) stop = AfterLastCandidate(probes, text, stop, offset);
    if (stop > chunk) return stop;
    offset = chunk;
  }
  return target;
}

std::vector<ProbeSet> IdleFilter::ProbesForStops() const {
  ByteSet bytes;
  for (int byte = 0; byte < 256; ++byte) bytes[byte] = unsteady_[byte];
  std::vector<ProbeSet> stops = {ChooseProbes({{.members = MembersOf(bytes), .frequency = 0}})};
  for (uint64_t lasts = last_steps_; lasts != 0; lasts &= lasts - 1) {
    // An excursion goes left, so its last step is its first byte in the text.
    const int last = std::countr_zero(lasts);
    std::vector<ProbeCandidate> steps;
    for (int offset = 0; offset <= last % kMostSteps; ++offset) {
      const uint64_t step = uint64_t{1} << (last - offset);
      for (int byte = 0; byte < 256; ++byte) bytes[byte] = (steps_by_byte_[byte] & step) != 0;
      steps.push_back({static_cast<uint32_t>(offset), MembersOf(bytes), kFrequencyOfStep});
    }
    const auto is_impossible = [](const ProbeCandidate& step) { return step.members.empty(); };
    if (std::ranges::none_of(steps, is_impossible)) stops.push_back(ChooseProbes(std::move(steps)));
  }
  return stops;
}

}  // namespace mpcmatch
