#include "common/algorithms/star/star_strategies.h"

#include <algorithm>
#include <utility>

#include "common/algorithms/planner.h"
#include "common/algorithms/star/chain_tables.h"
#include "common/algorithms/star/star_dp.h"
#include "common/algorithms/star/star_graph.h"
#include "common/algorithms/star/star_overlap.h"
#include "common/algorithms/star/star_relay.h"

namespace mpcmatch {
namespace {

// A table costs up to one vector scan of its block for each piece. Up to here that is less than
// the one pass of an index, and the relay has little to save.
constexpr uint64_t kFewPieces = 32;
// Rounds take about a millisecond on a cluster, so this many hops go unnoticed beside a search.
constexpr uint64_t kFewHops = 256;
// Rows cost a few microseconds in each block, which stays small beside reading the block.
constexpr uint64_t kBytesPerTableRow = 256;
// The relay searches the whole text once for each long piece; the graph costs a few such passes.
constexpr uint64_t kFewLongPieces = 4;
// Shorter pieces may occur all over a text, and the graph holds every occurrence.
constexpr uint64_t kRarePieceSize = 16;

// The times that those thresholds tell apart, in scans.
constexpr uint64_t kSmallTableScans = 2;
constexpr uint64_t kRelayScans = 30;
constexpr uint64_t kLargeTableScans = 60;
constexpr uint64_t kFewStagesScans = 200;
constexpr uint64_t kSparseGraphScans = 400;
constexpr uint64_t kManyStagesScans = 800;
constexpr uint64_t kDenseGraphScans = 1600;

absl::Status CheckHasStar(const Target& target) {
  if (target.pieces.size() > 1) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "takes only a pattern with '*' inside it; use --algorithm auto");
}

bool HasFewHops(const Target& target, const Layout& layout) {
  return std::min<uint64_t>(target.pieces.size(), layout.machines()) <= kFewHops;
}

// What a machine keeps to follow chains through a pattern that it holds whole.
uint64_t WholeChainMemory(const Target& target, uint64_t bytes_per_piece) {
  if (target.size() <= kLightPatternSize) return 0;
  return OverlapMemory(target.pieces) + target.pieces.size() * bytes_per_piece;
}

absl::StatusOr<Estimate> EstimateStarDp(const Target& target, const Setting& setting) {
  MPC_RETURN_IF_ERROR(CheckHasStar(target));
  const Layout& layout = setting.layout;
  if (target.size() > layout.block_size) {
    return absl::InvalidArgumentError(
        Cat("takes only a pattern that fits a block, and this one has ", target.size(),
            " elements for blocks of ", FormatSize(layout.block_size),
            "; raise --block-size, or use star-relay"));
  }
  const uint64_t pieces = target.pieces.size();
  const bool pays = pieces <= kFewPieces || (!HasFewHops(target, layout) &&
                                             pieces * kBytesPerTableRow <= layout.block_size);
  return Estimate{
      .scans = pays ? kSmallTableScans : kLargeTableScans,
      .memory = WholeChainMemory(target, ChainTable::kBytesPerPiece),
      .whole_pattern = true,
      .reason = Cat("the pattern fits a block, so tables for its ", pieces,
                    " pieces settle the records that cross blocks in logarithmic rounds")};
}

std::string_view WhyNotWhole(const Target& target, const Layout& layout) {
  return target.size() > layout.block_size
             ? "the pattern is longer than a block"
             : "the pattern is too long for the workers to overlap all blocks";
}

absl::StatusOr<Estimate> EstimateStarGraph(const Target& target, const Setting& setting) {
  MPC_RETURN_IF_ERROR(CheckHasStar(target));
  if (!std::ranges::all_of(target.pieces, &Piece::is_literal)) {
    return absl::InvalidArgumentError(
        "takes only literals between the stars, without '?', sets or '+'; use star-relay");
  }
  if (!ArePiecesPrefixFree(target)) {
    return absl::InvalidArgumentError(
        "takes only pieces of which none repeats or is a prefix of another; use star-relay");
  }
  const bool rare = std::ranges::min(target.pieces, {}, &Piece::size).size >= kRarePieceSize;
  return Estimate{
      .scans = rare ? kSparseGraphScans : kDenseGraphScans,
      .reason = Cat(WhyNotWhole(target, setting.layout), ", and its ", target.pieces.size(),
                    " pieces are prefix-free literals, which can all be located at once")};
}

absl::StatusOr<Estimate> EstimateStarRelay(const Target& target, const Setting& setting) {
  MPC_RETURN_IF_ERROR(CheckHasStar(target));
  const uint64_t memory = WholeChainMemory(target, /*bytes_per_piece=*/0);
  if (target.size() <= setting.layout.block_size && memory <= setting.MemoryPerMachine()) {
    return Estimate{.scans = kRelayScans,
                    .memory = memory,
                    .whole_pattern = true,
                    .reason = Cat("handing on the live chains is less work than a table of ",
                                  target.pieces.size(), " pieces for every block")};
  }
  std::vector<PlanNode> stages = PlanRelayStages(target, setting);
  const uint64_t long_pieces = std::ranges::count_if(stages, [](const PlanNode& stage) {
    return stage.algorithm != Algorithm::kStarRelay && stage.algorithm != Algorithm::kCover;
  });
  const bool few = long_pieces <= kFewLongPieces && HasFewHops(target, setting.layout);
  return Estimate{.scans = few ? kFewStagesScans : kManyStagesScans,
                  .stages = std::move(stages),
                  .reason = Cat(WhyNotWhole(target, setting.layout),
                                few ? ", and few rounds take its pieces in turn"
                                    : ", and its pieces are not all long, prefix-free literals")};
}

bool AcceptsStarDp(const PlanNode& node, std::span<const Piece> pieces, bool whole_pattern) {
  return node.stages.empty() && pieces.size() > 1 && whole_pattern;
}

bool AcceptsStarGraph(const PlanNode& node, std::span<const Piece> pieces, bool /*whole_pattern*/) {
  return node.stages.empty() && pieces.size() > 1 &&
         std::ranges::all_of(pieces, &Piece::is_literal);
}

bool AcceptsStarRelay(const PlanNode& node, std::span<const Piece> pieces, bool whole_pattern) {
  if (pieces.size() < 2 || node.stages.empty() != whole_pattern) return false;
  return std::ranges::all_of(node.stages, [&](const PlanNode& stage) {
    if (stage.algorithm == Algorithm::kStarRelay) return stage.pieces.begin > 0;
    return stage.pieces.size() == 1 &&
           StrategyFor(stage.algorithm)
               .accepts(stage, pieces.subspan(stage.pieces.begin, 1), false);
  });
}

}  // namespace

bool ArePiecesPrefixFree(const Target& target) {
  using Literal = std::span<const Element>;
  std::vector<Literal> literals;
  for (const Piece& piece : target.pieces) {
    if (!piece.is_literal()) return false;
    literals.push_back(target.ElementsOf(piece));
  }
  // A merge sort, because each comparison then costs at most the length of the piece it puts out.
  std::ranges::stable_sort(literals, [](Literal left, Literal right) {
    return std::ranges::lexicographical_compare(left, right, {}, &Element::symbol,
                                                &Element::symbol);
  });
  const auto is_prefix = [](Literal left, Literal right) {
    return std::ranges::mismatch(left, right).in1 == left.end();
  };
  return std::ranges::adjacent_find(literals, is_prefix) == literals.end();
}

std::vector<PlanNode> PlanRelayStages(const Target& target, const Setting& setting) {
  // Every machine that a chain reaches keeps the stage's elements, and all keep an overlap.
  const uint64_t share = setting.MemoryPerMachine() / 2;
  const uint64_t most_elements =
      std::min(setting.layout.block_size, std::max(kLightPatternSize, share / sizeof(Element)));
  const auto is_long = [&](const Piece& piece) {
    return piece.size > most_elements ||
           (piece.size > kLightPatternSize && OverlapMemory({&piece, 1}) > share);
  };

  const std::span<const Piece> pieces = target.pieces;
  std::vector<PlanNode> stages;
  for (size_t first = 0, end = 1; first < pieces.size(); first = end++) {
    Algorithm algorithm = Algorithm::kStarRelay;
    if (first == 0 || is_long(pieces[first])) {
      algorithm = ChooseAlgorithm({pieces.subspan(first, 1), target.elements}, setting).algorithm;
    } else {
      while (end < pieces.size() && !is_long(pieces[end]) &&
             pieces[end].end() - pieces[first].begin <= most_elements) {
        ++end;
      }
    }
    stages.push_back({algorithm, {first, end}});
  }
  return stages;
}

const Strategy kStarDpStrategy = {.algorithm = Algorithm::kStarDp,
                                  .name = "star-dp",
                                  .estimate = EstimateStarDp,
                                  .accepts = AcceptsStarDp,
                                  .run = RunOnPattern<StarDp>};

const Strategy kStarGraphStrategy = {.algorithm = Algorithm::kStarGraph,
                                     .name = "star-graph",
                                     .takes_sets = false,
                                     .estimate = EstimateStarGraph,
                                     .accepts = AcceptsStarGraph,
                                     .run = RunOnPattern<StarGraph>};

const Strategy kStarRelayStrategy = {.algorithm = Algorithm::kStarRelay,
                                     .name = "star-relay",
                                     .estimate = EstimateStarRelay,
                                     .accepts = AcceptsStarRelay,
                                     .run = RunOnPattern<StarRelay>};

}  // namespace mpcmatch
