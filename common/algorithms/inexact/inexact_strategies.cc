#include "common/algorithms/inexact/inexact_strategies.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "common/algorithms/inexact/inexact_cursor.h"
#include "common/algorithms/inexact/inexact_fft.h"

namespace mpcmatch {
namespace {

// The overlap, and the copy of it that is searched.
uint64_t InexactOverlapMemory(const Target& target) {
  const uint64_t longest = std::ranges::max(target.pieces, {}, &Piece::size).size;
  return longest <= kLightPatternSize ? 0 : 2 * longest;
}

absl::StatusOr<Estimate> EstimateFilter(const Target& target, const Setting& /*setting*/) {
  return Estimate{.memory = InexactOverlapMemory(target), .whole_pattern = true};
}

bool AcceptsOneLength(const PlanNode& node, std::span<const Piece> pieces, bool /*whole_pattern*/) {
  const auto is_of_one_length = [](const Piece& piece) { return piece.last && !piece.has_plus; };
  return node.stages.empty() && node.pieces.begin == 0 &&
         std::ranges::all_of(pieces, is_of_one_length);
}

bool AcceptsFilter(const PlanNode& node, std::span<const Piece> pieces, bool whole_pattern) {
  return whole_pattern && AcceptsOneLength(node, pieces, whole_pattern);
}

template <InexactFilter kFilter>
Task<MatchCursorPtr> RunFilter(Machine& machine, const Subquery& query, const PlanNode& /*node*/) {
  LocalInexactSearch search = co_await LocalInexactSearch::Prepare(machine, query, kFilter);
  const bool circular = query.outline.tolerance.circular;
  co_return std::make_unique<InexactCursor>(std::move(search),
                                            circular ? Topology::kCircular : Topology::kLinear);
}

absl::Status CheckIsCountable(const Tolerance& tolerance) {
  if (tolerance.Slack() == 0 && tolerance.surround == Surround::kAnything) return absl::OkStatus();
  return absl::InvalidArgumentError(Cat("counts mismatches, and cannot take ",
                                        tolerance.Slack() > 0 ? "--edits" : "-w or -x",
                                        "; use --algorithm auto"));
}

absl::StatusOr<Estimate> EstimateInexactFft(const Target& target, const Setting& setting) {
  MPC_RETURN_IF_ERROR(CheckIsCountable(target.tolerance));
  // With the whole pattern a filter can be tried first, and the origins can be searched.
  const uint64_t overlap = InexactOverlapMemory(target);
  const bool whole = target.tolerance.circular || (target.size() <= setting.layout.block_size &&
                                                   overlap <= setting.MemoryPerMachine());
  return Estimate{.memory = whole ? overlap : 0, .whole_pattern = whole};
}

Task<MatchCursorPtr> RunInexactFft(Machine& machine, const Subquery& query,
                                   const PlanNode& /*node*/) {
  const Tolerance& tolerance = query.outline.tolerance;
  MPC_VALIDATE(machine, CheckIsCountable(tolerance).ok());
  MPC_VALIDATE(machine, query.plan.whole_pattern || !tolerance.circular);
  MatchCursorPtr matches = co_await InexactFft(machine, query);
  co_return matches;
}

}  // namespace

const Strategy kInexactScanStrategy = {.algorithm = Algorithm::kInexactScan,
                                       .name = "inexact-scan",
                                       .takes_many = true,
                                       .takes_tolerance = true,
                                       .estimate = EstimateFilter,
                                       .accepts = AcceptsFilter,
                                       .run = RunFilter<InexactFilter::kScan>};

const Strategy kInexactSeedsStrategy = {.algorithm = Algorithm::kInexactSeeds,
                                        .name = "inexact-seeds",
                                        .takes_many = true,
                                        .takes_tolerance = true,
                                        .estimate = EstimateFilter,
                                        .accepts = AcceptsFilter,
                                        .run = RunFilter<InexactFilter::kSeeds>};

const Strategy kInexactFftStrategy = {.algorithm = Algorithm::kInexactFft,
                                      .name = "inexact-fft",
                                      .takes_tolerance = true,
                                      .estimate = EstimateInexactFft,
                                      .accepts = AcceptsOneLength,
                                      .run = RunInexactFft};

}  // namespace mpcmatch
