#include "common/algorithms/star/star_plan.h"

#include <algorithm>
#include <span>
#include <vector>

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

Plan PlanForShortPattern(const PatternOutline& outline, const Layout& layout) {
  const uint64_t pieces = outline.pieces.size();
  const bool relay_is_short = std::min<uint64_t>(pieces, layout.machines()) <= kFewHops;
  if (pieces <= kFewPieces ||
      (!relay_is_short && pieces * kBytesPerTableRow <= layout.block_size)) {
    return {Algorithm::kStarDp, true, true,
            Cat("the pattern fits a block, so tables for its ", pieces,
                " pieces settle the records that cross blocks in logarithmic rounds")};
  }
  return {Algorithm::kStarRelay, true, true,
          Cat("handing on the live chains is less work than a table of ", pieces,
              " pieces for every block")};
}

Plan PlanForLongPattern(const Pattern& pattern, const Layout& layout) {
  const std::vector<Piece>& pieces = pattern.outline.pieces;
  const uint64_t long_pieces = std::ranges::count_if(
      pieces, [&](const Piece& piece) { return piece.size > layout.block_size; });
  if (long_pieces <= kFewLongPieces &&
      std::min<uint64_t>(pieces.size(), layout.machines()) <= kFewHops) {
    return {Algorithm::kStarRelay, false, true,
            "the pattern is longer than a block, and few rounds take its pieces in turn"};
  }
  if (std::ranges::min(pieces, {}, &Piece::size).size >= kRarePieceSize &&
      ArePiecesPrefixFree(pattern)) {
    return {Algorithm::kStarGraph, false, true,
            Cat("the pattern is longer than a block, and its ", pieces.size(),
                " pieces are prefix-free literals, which can all be located at once")};
  }
  return {Algorithm::kStarRelay, false, true,
          "the pattern is longer than a block, and its pieces are not all long, prefix-free "
          "literals"};
}

}  // namespace

bool ArePiecesPrefixFree(const Pattern& pattern) {
  using Literal = std::span<const Element>;
  std::vector<Literal> literals;
  for (const Piece& piece : pattern.outline.pieces) {
    if (!piece.is_literal()) return false;
    literals.push_back(pattern.ElementsOf(piece));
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

Plan ChooseStarPlan(const Pattern& pattern, const Layout& layout) {
  return pattern.outline.size() <= layout.block_size ? PlanForShortPattern(pattern.outline, layout)
                                                     : PlanForLongPattern(pattern, layout);
}

absl::StatusOr<Plan> ForceStarPlan(const Pattern& pattern, const Layout& layout,
                                   Algorithm algorithm) {
  const PatternOutline& outline = pattern.outline;
  const auto refuse = [&](std::string_view why) {
    return absl::InvalidArgumentError(Cat("algorithm ", NameOf(algorithm), " takes only ", why));
  };
  if (!outline.has_star()) return refuse("a pattern with '*' inside it; use --algorithm auto");
  const bool fits = outline.size() <= layout.block_size;
  if (algorithm == Algorithm::kStarDp && !fits) {
    return refuse(Cat("a pattern that fits a block, and this one has ", outline.size(),
                      " elements for blocks of ", FormatSize(layout.block_size),
                      "; raise --block-size, or use star-relay"));
  }
  if (algorithm == Algorithm::kStarGraph) {
    if (!std::ranges::all_of(outline.pieces, &Piece::is_literal)) {
      return refuse("literals between the stars, without '?', sets or '+'; use star-relay");
    }
    if (!ArePiecesPrefixFree(pattern)) {
      return refuse("pieces of which none repeats or is a prefix of another; use star-relay");
    }
  }
  return Plan{algorithm, fits && algorithm != Algorithm::kStarGraph, false,
              "it was chosen with --algorithm"};
}

}  // namespace mpcmatch
