#include "common/algorithms/piece/fft_passes.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "common/mpc/all_gather.h"
#include "common/mpc/collectives.h"

namespace mpcmatch {

Task<std::vector<Symbol>> SymbolsOfPiece(Machine& machine, const Subquery& query,
                                         const Piece& piece, Symbol first) {
  const Alphabet& alphabet = query.outline.alphabet;
  std::vector<Symbol> symbols =
      SymbolsAmong(ElementsIn(machine, query, ExtentOf(piece)), alphabet, first);
  symbols = co_await AllUnion(machine, std::move(symbols), alphabet.symbol_count(),
                              "fft: report symbols", "fft: announce symbols");
  MPC_VALIDATE(machine, symbols.empty() || symbols.front() >= first);
  co_return symbols;
}

Task<> FftPasses::Run(Extent part) {
  const uint64_t segment_size = context_.schedule.segment_size;
  for (; !part.empty() && !settled_; part.begin += segment_size) {
    FftPass::Segment segment = {.elements = part & ExtentAt(part.begin, segment_size)};
    if (context_.channels.has_literals()) {
      const uint64_t own =
          CountLiterals(ElementsIn(context_.machine, context_.query, segment.elements));
      const Scanned<uint64_t> literals = co_await ScanSum(context_.machine, own);
      segment.literals = literals.total;
    }
    for (size_t channel = 0; channel < context_.channels.size() && !settled_; ++channel) {
      const bool first = !std::exchange(begun_, true);
      FftPass pass(context_, segment, channel, first);
      if (first) {
        co_await PassOverAllWindows(pass);
      } else {
        co_await PassOverLiveWindows(pass);
      }
    }
  }
}

Task<> FftPasses::PassOverAllWindows(FftPass& pass) const {
  const FftSchedule& schedule = context_.schedule;
  for (uint64_t first = 0; first < schedule.windows; first += schedule.windows_per_wave) {
    std::vector<uint64_t> wave(std::min(schedule.windows_per_wave, schedule.windows - first));
    std::iota(wave.begin(), wave.end(), first);
    co_await pass.RunWave(wave);
  }
}

Task<> FftPasses::PassOverLiveWindows(FftPass& pass) {
  const FftSchedule& schedule = context_.schedule;
  const Extent possible = context_.PossibleStarts();
  std::vector<uint64_t> live;
  for (uint64_t window = possible.begin / schedule.starts_per_window();; ++window) {
    const Extent own = schedule.StartsOfWindow(window) & possible;
    if (own.empty()) break;
    if (context_.tally.HasAnyOf(own)) live.push_back(window);
  }
  live = co_await AllUnion(context_.machine, std::move(live), schedule.windows,
                           "fft: report live windows", "fft: announce live windows");
  settled_ = live.empty();
  for (std::span<const uint64_t> rest = live; !rest.empty();) {
    const std::span wave = rest.first(std::min(schedule.windows_per_wave, rest.size()));
    co_await pass.RunWave(wave);
    rest = rest.subspan(wave.size());
  }
}

}  // namespace mpcmatch
