#include "common/algorithms/runs/subset_plan.h"

#include <algorithm>
#include <bit>
#include <string>
#include <utility>

namespace mpcmatch {
namespace {

// A member is 4 bytes at its sender, in a message and at its solver. Where members are sparse, each
// may also make a vote of 24 bytes, which is held twice.
constexpr uint64_t kBytesPerSetMember = 64;

// The least that has a word of starts and room for a slice.
constexpr uint64_t kLeastSubsetSpan = 2 * kWordPositions;

// Windows of a short pattern are this long if blocks are: their members then stay in the cache.
constexpr uint64_t kUsualSubsetSpan = 64 * kKiB;

// What a machine tells machine 0 of one window.
struct WindowCensus {
  uint64_t window = 0;
  uint64_t members = 0;
  uint64_t alive = 0;
};

// What machine 0 answers: a verdict, and then the stretches.
struct WindowsVerdict {
  uint64_t pattern_members = 0;
  uint64_t fullest_window = 0;  // Its members and those of the slice.
};

struct WindowStretch {
  Extent windows;
  uint64_t wave = 0;
};

SubsetWindows LayOutWindows(const Machine& machine, const SubsetProblem& problem, Extent most,
                            uint64_t limit) {
  const uint64_t starts = problem.starts();
  limit = std::max(limit, kLeastSubsetSpan);
  const Extent slice = most & ExtentAt(most.begin, limit / 2);
  // Machine 0 hears of every window, so there must be no more than O(S) of them. But a short
  // pattern should make no heavy instance, however little memory there is.
  const uint64_t usual = std::min({machine.layout().block_size, LargestLightRing(problem.query),
                                   std::max<uint64_t>(kUsualSubsetSpan, machine.count())});
  const uint64_t all = starts + slice.size() + kWordPositions;
  const uint64_t span = std::min(std::max(2 * slice.size(), usual), all);
  return {slice, starts, std::clamp(std::bit_ceil(span), kLeastSubsetSpan, limit)};
}

uint64_t CountSetMembers(const Spread<SetMember>& sets, Extent extent) {
  uint64_t count = 0;
  sets.ForEachPart(extent, [&](uint64_t /*first*/, const auto& part) { count += part.size(); });
  return count;
}

std::vector<WindowCensus> CensusOfText(const Spread<SetMember>& text, const SubsetWindows& windows,
                                       Extent starts) {
  std::vector<WindowCensus> census;
  const Extent reaching =
      windows.Reaching(text.held) &
      Extent{starts.begin / windows.step(), (starts.end - 1) / windows.step() + 1};
  for (uint64_t window = reaching.begin; window < reaching.end; ++window) {
    const uint64_t members = CountSetMembers(text, windows.Text(window));
    if (members > 0) census.push_back({.window = window, .members = members});
  }
  return census;
}

std::vector<WindowCensus> CensusOfStarts(const PositionSet& alive, const SubsetWindows& windows) {
  std::vector<WindowCensus> census;
  for (const PositionWord word : WordWalk(alive)) {
    const uint64_t window = word.index * kWordPositions / windows.step();
    if (!census.empty() && census.back().window == window) continue;
    census.push_back({.window = window, .alive = 1});
  }
  return census;
}

// Packs the windows that may hold a match into waves of at most `capacity` members.
std::string PackWindows(const std::vector<WindowCensus>& totals, uint64_t pattern_members,
                        uint64_t capacity) {
  WindowsVerdict verdict{.pattern_members = pattern_members};
  std::vector<WindowStretch> stretches;
  uint64_t wave = 0;
  uint64_t filled = 0;
  for (uint64_t window = 0; window < totals.size(); ++window) {
    // Passing over these also keeps the copies of the slice smaller than the text.
    if (totals[window].alive == 0 || totals[window].members < pattern_members) continue;
    const uint64_t members = totals[window].members + pattern_members;
    verdict.fullest_window = std::max(verdict.fullest_window, members);
    if (filled > 0 && filled + members > capacity) {
      ++wave;
      filled = 0;
    }
    if (filled == 0 || stretches.back().windows.end != window) {
      stretches.push_back({{window, window}, wave});
    }
    ++stretches.back().windows.end;
    filled += members;
  }
  return Encode(verdict) + EncodeAll(stretches);
}

// Two rounds. Sums the machines' `reports` and gives each what PackWindows makes of them.
Task<std::string> AgreeOnWaves(Machine& machine, std::string report, uint64_t windows,
                               bool all_alive, uint64_t capacity) {
  machine.Send(0, std::move(report));
  const Inbox inbox = co_await machine.NextRound("count windows");
  std::vector<WindowCensus> totals(machine.index() == 0 ? windows : 0,
                                   {.alive = all_alive ? 1U : 0U});
  uint64_t pattern_members = 0;
  for (const Message& message : inbox) {
    PayloadReader reader(message.payload);
    pattern_members += reader.Get<uint64_t>();
    const std::vector<WindowCensus> census = reader.GetAll<WindowCensus>();
    MPC_VALIDATE(machine, reader.done());
    for (const WindowCensus& entry : census) {
      MPC_VALIDATE(machine, entry.window < totals.size());
      totals[entry.window].members += entry.members;
      totals[entry.window].alive |= entry.alive;
    }
  }
  std::string packed = PackWindows(totals, pattern_members, capacity);
  std::string answer = co_await Broadcast(machine, 0, std::move(packed));
  co_return answer;
}

bool StretchesRise(const std::vector<WindowStretch>& stretches, uint64_t windows) {
  uint64_t end = 0;
  for (const WindowStretch& stretch : stretches) {
    if (stretch.windows.empty() || stretch.windows.begin < end) return false;
    end = stretch.windows.end;
  }
  return end <= windows;
}

std::vector<SubsetWave> WavesOfStretches(const std::vector<WindowStretch>& stretches,
                                         const std::vector<WindowCensus>& census,
                                         uint64_t held_of_slice) {
  std::vector<SubsetWave> waves;
  auto own = census.begin();
  for (size_t i = 0; i < stretches.size(); ++i) {
    if (i == 0 || stretches[i].wave != stretches[i - 1].wave) waves.push_back({{}, held_of_slice});
    const Extent windows = stretches[i].windows;
    waves.back().windows.push_back(windows);
    for (; own != census.end() && own->window < windows.end; ++own) {
      if (own->window >= windows.begin) waves.back().held_members += own->members;
    }
  }
  return waves;
}

}  // namespace

Extent SubsetWindows::Reaching(Extent positions) const {
  if (positions.empty() || positions.end <= slice.begin) return {};
  const uint64_t first = positions.begin - std::min(positions.begin, slice.begin + span);
  return {first / step(), std::min((positions.end - 1 - slice.begin) / step() + 1, count())};
}

uint64_t SubsetWaveCapacity(const Machine& machine, const Subquery& query) {
  // A wave is spread over the workers unless a block's worth of members fills one.
  const bool spreads = machine.layout().block_size * kBytesPerSetMember <= query.machine_memory;
  return std::max<uint64_t>(
      (spreads ? query.wave_memory : query.machine_memory) / kBytesPerSetMember, 1);
}

Task<SubsetPlan> PlanSubsetSlice(Machine& machine, const SubsetProblem& problem, Extent most,
                                 const std::optional<AliveStarts>& alive) {
  const uint64_t capacity = SubsetWaveCapacity(machine, problem.query);
  const Extent hull = alive ? alive->hull : Extent{0, problem.starts()};
  for (uint64_t limit = LargestHeavySpan(machine, problem.query);;) {
    const SubsetWindows windows = LayOutWindows(machine, problem, most, limit);
    const uint64_t held_of_slice = CountSetMembers(problem.pattern, windows.slice);
    const std::vector<WindowCensus> census = CensusOfText(problem.text, windows, hull);
    std::string report = Encode(held_of_slice) + EncodeAll(census);
    if (alive) PutAll(report, CensusOfStarts(alive->kept, windows));

    const std::string answer =
        co_await AgreeOnWaves(machine, std::move(report), windows.count(), !alive, capacity);
    PayloadReader reader(answer);
    const auto verdict = reader.Get<WindowsVerdict>();
    const std::vector<WindowStretch> stretches = reader.GetAll<WindowStretch>();
    MPC_VALIDATE(machine, reader.done() && StretchesRise(stretches, windows.count()));
    if (verdict.fullest_window <= capacity || windows.span == kLeastSubsetSpan) {
      co_return SubsetPlan{windows, verdict.pattern_members,
                           WavesOfStretches(stretches, census, held_of_slice)};
    }
    limit = std::bit_floor(windows.span / 2 / (verdict.fullest_window / capacity));
  }
}

}  // namespace mpcmatch
