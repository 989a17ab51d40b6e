#include "common/algorithms/inexact/inexact_fft.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "common/algorithms/core/records.h"
#include "common/algorithms/inexact/inexact_cursor.h"
#include "common/algorithms/inexact/mismatch_tally.h"
#include "common/kernels/inexact/costs.h"
#include "common/mpc/collectives.h"

namespace mpcmatch {
namespace {

// Matches that were all found during the rounds.
class FoundMatches final : public MatchCursor {
 public:
  FoundMatches(std::vector<Match> matches, MemoryBudget::Reservation memory)
      : matches_(std::move(matches)), rest_(matches_), memory_(std::move(memory)) {}

  uint64_t Advance(uint64_t limit, size_t max_matches, std::vector<Match>& out) override {
    if (rest_.size() > max_matches) limit = std::min(limit, rest_[max_matches].start);
    const std::span passed = PassTo(limit);
    out.insert(out.end(), passed.begin(), passed.end());
    return limit;
  }

  void Count(uint64_t limit, CountSink add) override {
    const std::span passed = PassTo(limit);
    if (!passed.empty()) add(passed.front().pattern, passed.size());
  }

  void SkipTo(uint64_t position) override { PassTo(position); }

 private:
  std::span<const Match> PassTo(uint64_t limit) {
    const size_t count = std::ranges::lower_bound(rest_, limit, {}, &Match::start) - rest_.begin();
    return std::exchange(rest_, rest_.subspan(count)).first(count);
  }

  const std::vector<Match> matches_;  // Of one pattern.
  std::span<const Match> rest_;
  const MemoryBudget::Reservation memory_;
};

// The better filter for a machine that has the whole pattern.
struct LocalChoice {
  static LocalChoice For(const Subquery& query) {
    const InexactPatterns patterns = InexactPatternsOf(query);
    const double scan = ScanCycles(patterns[0].size, patterns.tolerance);
    const SeedPlan plan = SeedPlanner(patterns, query.machine_memory).PlanFor(patterns[0]);
    const double seeds = plan.cycles + plan.pass_cycles;
    return {seeds < scan ? InexactFilter::kSeeds : InexactFilter::kScan, std::min(seeds, scan)};
  }

  InexactFilter filter;
  double cycles;
};

// Two rounds. The matches, unless some machine would take longer for its own than the convolution.
Task<std::optional<std::vector<Match>>> TryFilter(Machine& machine,
                                                  const LocalInexactSearch& search) {
  const double cycles = kConvolutionCycles * machine.layout().block_size;
  std::vector<Match> matches;
  const bool done = InexactCursor(search, Topology::kLinear).ListWithin(cycles, matches);
  const Scanned<uint64_t> unfinished = co_await ScanSum(machine, done ? 0 : 1);
  if (unfinished.total > 0) co_return std::nullopt;
  co_return matches;
}

Task<std::vector<Match>> CountByConvolution(Machine& machine, const Subquery& query) {
  const Piece& piece = query.outline.pieces.front();
  const InexactPattern pattern = InexactPatternsOf(query)[0];
  const std::vector<Symbol> symbols = co_await SymbolsOfPiece(machine, query, piece);
  const Channels channels = Channels::CountingMisses(query.outline.alphabet, symbols);
  MismatchTally tally(machine, query.outline.tolerance.most);
  FftPasses passes(machine, query, piece, channels, tally);
  co_await passes.Run(pattern.Core());
  tally.AllowNoMore();
  co_await passes.Run({0, pattern.Core().begin});
  co_await passes.Run({pattern.Core().end, pattern.size});

  const uint64_t break_after = co_await FirstBreakAfterBlock(machine);
  const Block& block = machine.block();
  std::vector<Match> matches;
  uint64_t record_end = 0;
  for (const auto [offset, mismatches] : tally.starts()) {
    const uint64_t start = machine.begin() + offset;
    if (start >= record_end) {
      const size_t next = block.NextBreak(offset);
      record_end = next == block.text.size() ? break_after : machine.begin() + next;
    }
    if (start + piece.size > record_end) continue;
    matches.push_back({start, start + piece.size, query.plan.patterns.front(), mismatches});
  }
  co_return matches;
}

}  // namespace

Task<MatchCursorPtr> InexactFft(Machine& machine, const Subquery& query) {
  const bool circular = query.outline.tolerance.circular;
  std::vector<MatchCursorPtr> cursors;
  std::optional<std::vector<Match>> matches;
  if (query.plan.whole_pattern) {
    const auto& local = query.Shared<LocalChoice>(0, [&] { return LocalChoice::For(query); });
    const bool hopeful = query.plan.shortcuts && local.cycles <= kHopefulCycles;
    if (hopeful || circular) {
      const LocalInexactSearch search =
          co_await LocalInexactSearch::Prepare(machine, query, local.filter);
      if (hopeful) matches = co_await TryFilter(machine, search);
      if (circular) {
        cursors.push_back(std::make_unique<InexactCursor>(search, Topology::kOnlyAcrossOrigins));
      }
    }
  }
  if (!matches) matches = co_await CountByConvolution(machine, query);
  MPC_RESERVE(machine, memory, matches->capacity() * sizeof(Match));
  cursors.push_back(std::make_unique<FoundMatches>(*std::move(matches), *std::move(memory)));
  co_return MergeCursors(machine, std::move(cursors));
}

}  // namespace mpcmatch
