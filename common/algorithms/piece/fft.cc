#include "common/algorithms/piece/fft.h"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "common/algorithms/piece/anchor_shortcut.h"
#include "common/algorithms/piece/fft_pass.h"
#include "common/mpc/all_gather.h"

namespace mpcmatch {
namespace {

// Two rounds if the piece has sets. The different ones.
Task<std::vector<Symbol>> SetsOfPiece(Machine& machine, const Subquery& query, const Piece& piece) {
  std::vector<Symbol> sets;
  if (!piece.has_set) co_return sets;
  const Alphabet& alphabet = query.outline.alphabet;
  sets = SetsAmong(ElementsIn(machine, query, ExtentOf(piece)), alphabet);
  sets = co_await AllUnion(machine, std::move(sets), alphabet.symbol_count(), "fft: report sets",
                           "fft: announce sets");
  MPC_VALIDATE(machine, !sets.empty() && sets.front() >= kFirstSetSymbol);
  co_return sets;
}

// Two rounds. The windows in which any machine still has a start.
Task<std::vector<uint64_t>> LiveWindows(Machine& machine, const FftSchedule& schedule,
                                        const BlockStarts& starts) {
  std::vector<uint64_t> live;
  for (uint64_t window = starts.possible.begin / schedule.starts_per_window();; ++window) {
    const Extent own = (schedule.StartsOfWindow(window) & starts.possible) - starts.possible.begin;
    if (own.empty()) break;
    if (starts.found.Count(own) > 0) live.push_back(window);
  }
  return AllUnion(machine, std::move(live), schedule.windows, "fft: report live windows",
                  "fft: announce live windows");
}

Task<> PassOverAllWindows(FftPass& pass, const FftSchedule& schedule, BlockStarts& starts) {
  for (uint64_t first = 0; first < schedule.windows; first += schedule.windows_per_wave) {
    std::vector<uint64_t> wave(std::min(schedule.windows_per_wave, schedule.windows - first));
    std::iota(wave.begin(), wave.end(), first);
    co_await pass.RunWave(wave, starts);
  }
}

Task<> PassOverWindows(FftPass& pass, const FftSchedule& schedule,
                       std::span<const uint64_t> windows, BlockStarts& starts) {
  while (!windows.empty()) {
    const std::span wave = windows.first(std::min(schedule.windows_per_wave, windows.size()));
    co_await pass.RunWave(wave, starts);
    windows = windows.subspan(wave.size());
  }
}

}  // namespace

Task<SpanCursorPtr> Fft(Machine& machine, const Subquery& query, const Piece& piece) {
  SpanCursorPtr settled = co_await TryAnchorShortcut(machine, query, piece);
  if (settled != nullptr) co_return settled;

  const std::vector<Symbol> sets = co_await SetsOfPiece(machine, query, piece);
  const Channels channels(query.outline.alphabet, sets);
  const FftSchedule schedule = FftSchedule::For(piece, machine.layout(), query);
  BlockStarts starts(machine, piece);
  // A match passes every segment in every channel, so later passes skip what earlier ones ruled
  // out.
  for (uint64_t i = 0; i / channels.size() * schedule.segment_size < piece.size; ++i) {
    const uint64_t begin = piece.begin + i / channels.size() * schedule.segment_size;
    const Extent segment = ExtentAt(begin, schedule.segment_size) & ExtentOf(piece);
    FftPass pass(machine, query, piece, schedule, segment, channels, i % channels.size());
    if (i == 0) {
      co_await PassOverAllWindows(pass, schedule, starts);
      continue;
    }
    const std::vector<uint64_t> live = co_await LiveWindows(machine, schedule, starts);
    if (live.empty()) break;
    co_await PassOverWindows(pass, schedule, live, starts);
  }
  SpanCursorPtr matches = co_await MatchesAt(machine, piece, std::move(starts));
  co_return matches;
}

}  // namespace mpcmatch
