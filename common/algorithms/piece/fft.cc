#include "common/algorithms/piece/fft.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "common/algorithms/piece/anchor_shortcut.h"
#include "common/algorithms/piece/block_starts.h"
#include "common/algorithms/piece/fft_passes.h"

namespace mpcmatch {
namespace {

// Keeps the starts that pass the threshold every time. A verdict says whether one has.
class ThresholdTally final : public Tally {
 public:
  explicit ThresholdTally(BlockStarts& starts) : starts_(starts) {}

  size_t verdict_size() const override { return 1; }

  void Judge(std::span<const Complex> scores, double threshold, char* verdicts) const override {
    std::ranges::transform(scores, verdicts,
                           [threshold](Complex score) { return score.real() > threshold; });
  }

  void Take(Extent starts, std::string_view passed, bool first_pass) override {
    const Extent own = starts - starts_.possible.begin;
    if (!first_pass) {
      starts_.found.RemoveIf(own, [&](uint64_t start) { return passed[start - own.begin] == 0; });
      return;
    }
    for (size_t i = 0; i < passed.size(); ++i) {
      if (passed[i] != 0) starts_.found.Add(own.begin + i);
    }
  }

  Task<> EndWave(Machine& machine) override { return starts_.Account(machine); }

  bool HasAnyOf(Extent starts) const override {
    return starts_.found.Count(starts - starts_.possible.begin) > 0;
  }

 private:
  BlockStarts& starts_;
};

}  // namespace

Task<SpanCursorPtr> Fft(Machine& machine, const Subquery& query, const Piece& piece) {
  SpanCursorPtr settled = co_await TryAnchorShortcut(machine, query, piece);
  if (settled != nullptr) co_return settled;

  std::vector<Symbol> sets;
  if (piece.has_set) sets = co_await SymbolsOfPiece(machine, query, piece, kFirstSetSymbol);
  MPC_VALIDATE(machine, sets.empty() != piece.has_set);
  const Channels channels(query.outline.alphabet, sets);
  BlockStarts starts(machine, piece);
  ThresholdTally tally(starts);
  FftPasses passes(machine, query, piece, channels, tally);
  co_await passes.Run(ExtentOf(piece));
  SpanCursorPtr matches = co_await MatchesAt(machine, piece, std::move(starts));
  co_return matches;
}

}  // namespace mpcmatch
