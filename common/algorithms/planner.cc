#include "common/algorithms/planner.h"

#include <algorithm>

#include "common/algorithms/piece/cover.h"
#include "common/algorithms/star/star_plan.h"

namespace mpcmatch {
namespace {

// A machine keeps a few words for each element, and a worker may have thousands of machines.
constexpr uint64_t kLightPatternSize = 4096;

bool IsForStars(Algorithm algorithm) { return algorithm >= Algorithm::kStarDp; }

// What in `piece` the algorithm cannot take, at any block size; empty if nothing.
std::string_view Obstacle(Algorithm algorithm, const Piece& piece) {
  if (algorithm == Algorithm::kCover) return "";
  if (piece.has_plus && algorithm != Algorithm::kRuns) return "'+'";
  if (algorithm == Algorithm::kFft) return "";
  if (piece.has_any) return "'?'";
  return piece.has_set ? "a set" : "";
}

// All machines hold their overlaps at once, for both strands and beside other jobs.
bool DoOverlapsFit(const Pattern& pattern, const Layout& layout, uint64_t memory) {
  return pattern.outline.size() <= kLightPatternSize ||
         CoverMemory(pattern.outline.pieces.front(), pattern.elements) <=
             memory / 4 / std::max<uint64_t>(layout.machines(), 1);
}

Plan ChoosePiecePlan(const Pattern& pattern, const Layout& layout, uint64_t memory) {
  const Piece& piece = pattern.outline.pieces.front();
  const bool fits = piece.size <= layout.block_size;
  const auto spread = [&](Algorithm algorithm, std::string_view kind) {
    return Plan{algorithm, /*whole_pattern=*/false, /*shortcuts=*/true,
                Cat("the pattern is ",
                    fits ? "too long for the workers to overlap all blocks" : "longer than a block",
                    " and ", kind)};
  };
  if (fits && DoOverlapsFit(pattern, layout, memory)) {
    return {Algorithm::kCover, true, true,
            "the pattern has no '*' and fits a block, so each machine can scan its own"};
  }
  if (piece.is_mixed()) {
    return {Algorithm::kCover, true, true,
            "the pattern mixes '+' with '?' or sets, which only a scan takes"};
  }
  if (piece.has_plus) return spread(Algorithm::kRuns, "has '+'");
  if (piece.is_literal()) {
    return spread(Algorithm::kFingerprint,
                  "literal; a scan for a part of it comes first, and may settle the answer");
  }
  return spread(Algorithm::kFft,
                "has '?' or sets; a scan for a part of it comes first, and may settle the answer");
}

absl::StatusOr<Plan> ForcePiecePlan(const PatternOutline& outline, const Layout& layout,
                                    Algorithm algorithm) {
  const auto refuse = [&](const auto&... why) {
    return absl::InvalidArgumentError(
        Cat("algorithm ", NameOf(algorithm), " cannot take ", why..., "use --algorithm auto"));
  };
  const Piece& piece = outline.pieces.front();
  const std::string_view obstacle = outline.has_star() ? "'*'" : Obstacle(algorithm, piece);
  if (!obstacle.empty()) return refuse("a pattern with ", obstacle, "; ");
  const bool cover = algorithm == Algorithm::kCover;
  if (cover && piece.size > layout.block_size && !piece.is_mixed()) {
    return refuse("a pattern of ", piece.size, " elements, which does not fit a block of ",
                  FormatSize(layout.block_size), "; raise --block-size, or ");
  }
  return Plan{algorithm, /*whole_pattern=*/cover, /*shortcuts=*/false,
              "it was chosen with --algorithm"};
}

}  // namespace

absl::StatusOr<Plan> MakePlan(const Pattern& pattern, const Layout& layout, Algorithm requested,
                              uint64_t memory) {
  if (IsForStars(requested)) return ForceStarPlan(pattern, layout, requested);
  if (requested != Algorithm::kAuto) return ForcePiecePlan(pattern.outline, layout, requested);
  if (pattern.outline.has_star()) return ChooseStarPlan(pattern, layout);
  return ChoosePiecePlan(pattern, layout, memory);
}

bool CanRun(const Plan& plan, const PatternOutline& outline) {
  const bool needs_whole =
      plan.algorithm == Algorithm::kCover || plan.algorithm == Algorithm::kStarDp;
  if (needs_whole && !plan.whole_pattern) return false;
  if (IsForStars(plan.algorithm)) {
    return plan.algorithm != Algorithm::kStarGraph ||
           std::ranges::all_of(outline.pieces, &Piece::is_literal);
  }
  return !outline.has_star() && Obstacle(plan.algorithm, outline.pieces.front()).empty();
}

bool IsMemoryHeavy(const Plan& plan, const PatternOutline& outline) {
  return !plan.whole_pattern || outline.size() > kLightPatternSize;
}

}  // namespace mpcmatch
