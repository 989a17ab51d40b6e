#include "common/algorithms/planner.h"

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

namespace mpcmatch {
namespace {

Target TargetOf(const PatternSet& patterns, PatternId id) {
  return {patterns.PiecesOf(id), patterns.elements};
}

Subplan SubplanFor(const PatternSet& patterns, std::vector<PatternId> ids, Choice choice) {
  uint64_t pieces = 0;
  for (const PatternId id : ids) pieces += patterns.PiecesOf(id).size();
  return {.root = {choice.algorithm, {0, pieces}, std::move(choice.estimate.stages)},
          .whole_pattern = choice.estimate.whole_pattern,
          .shortcuts = true,
          .patterns = std::move(ids),
          .reason = std::move(choice.estimate.reason)};
}

Plan ChoosePlan(const PatternSet& patterns, const Setting& setting) {
  Plan plan;
  for (PatternId id = 0; id < patterns.size(); ++id) {
    plan.push_back(SubplanFor(patterns, {id}, ChooseAlgorithm(TargetOf(patterns, id), setting)));
  }
  return plan;
}

absl::StatusOr<Plan> ForcePlan(const PatternSet& patterns, const Setting& setting,
                               const Strategy& strategy) {
  Plan plan;
  for (PatternId id = 0; id < patterns.size(); ++id) {
    absl::StatusOr<Estimate> estimate = strategy.estimate(TargetOf(patterns, id), setting);
    if (!estimate.ok()) {
      return absl::InvalidArgumentError(
          Cat("algorithm ", strategy.name, " ", estimate.status().message()));
    }
    plan.push_back(SubplanFor(patterns, {id}, {strategy.algorithm, *std::move(estimate)}));
  }
  for (Subplan& subplan : plan) {
    subplan.shortcuts = false;
    subplan.reason = "it was chosen with --algorithm";
  }
  return plan;
}

}  // namespace

Choice ChooseAlgorithm(const Target& target, const Setting& setting) {
  const auto cost = [&setting](const Estimate& estimate) {
    const uint64_t excess = estimate.memory - std::min(estimate.memory, setting.MemoryPerMachine());
    return std::pair(excess, estimate.scans);
  };
  std::optional<Choice> best;
  for (const Strategy* strategy : Strategies()) {
    absl::StatusOr<Estimate> estimate = strategy->estimate(target, setting);
    if (estimate.ok() && (!best || cost(*estimate) < cost(best->estimate))) {
      best = {strategy->algorithm, *std::move(estimate)};
    }
  }
  return *std::move(best);
}

absl::StatusOr<Plan> MakePlan(const PatternSet& patterns, const Setting& setting,
                              Algorithm requested) {
  if (requested == Algorithm::kAuto) return ChoosePlan(patterns, setting);
  return ForcePlan(patterns, setting, StrategyFor(requested));
}

Plan WithoutOverlongPatterns(Plan plan, const PatternSet& patterns, const Layout& layout) {
  const auto is_overlong = [&](PatternId id) {
    return patterns.ElementsOf(id).size() > layout.text_size;
  };
  std::erase_if(plan, [&](const Subplan& subplan) {
    return std::ranges::all_of(subplan.patterns, is_overlong);
  });
  return plan;
}

bool IsMemoryHeavy(const Plan& plan, const PatternSet& patterns) {
  return std::ranges::any_of(plan, [&patterns](const Subplan& subplan) {
    return !subplan.whole_pattern || patterns.CountElements(subplan.patterns) > kLightPatternSize;
  });
}

bool CanRun(const Subplan& plan, std::span<const Piece> pieces) {
  const Strategy& strategy = StrategyFor(plan.root.algorithm);
  return (plan.patterns.size() == 1 || strategy.takes_many) &&
         strategy.accepts(plan.root, pieces, plan.whole_pattern);
}

}  // namespace mpcmatch
