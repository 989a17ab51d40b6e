#include "common/algorithms/planner.h"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <optional>
#include <utility>

#include "common/algorithms/automaton/automaton_strategy.h"
#include "common/algorithms/dictionary/dictionary_strategy.h"
#include "common/algorithms/inexact/inexact_planner.h"

namespace mpcmatch {
namespace {

// A scan for one pattern keeps up with memory, and further ones find the text in the cache. Up to
// this many are quicker than one pass of a dictionary.
constexpr size_t kFewPatterns = 4;
// Each costs a search of the whole text. More long patterns than this share the dictionary's
// overlap, if that fits the memory.
constexpr size_t kMostLonePatterns = 16;
// Each has rounds of its own and a cursor on every machine.
constexpr size_t kMostSubplans = 2000;

Target TargetOf(const PatternSet& patterns, PatternId id) {
  return {patterns.PiecesOf(id), patterns.elements, patterns.tolerance};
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

std::vector<PatternId> AllOf(const PatternSet& patterns) {
  std::vector<PatternId> ids(patterns.size());
  std::iota(ids.begin(), ids.end(), 0);
  return ids;
}

// Those of the `flat` patterns that are better searched for one by one than in a dictionary,
// rising.
std::vector<PatternId> LonePatterns(const PatternSet& patterns, const std::vector<PatternId>& flat,
                                    const Setting& setting) {
  if (flat.size() <= kFewPatterns) return flat;
  std::vector<PatternId> lone;
  std::vector<PatternId> slowing;
  for (const PatternId id : flat) {
    const Burden burden = BurdenOnDictionary(patterns.PiecesOf(id), setting);
    if (burden == Burden::kNone) continue;
    (burden == Burden::kTooMuchMemory && lone.size() < kMostSubplans ? lone : slowing)
        .push_back(id);
  }
  std::ranges::stable_sort(slowing, std::greater(),
                           [&](PatternId id) { return patterns.ElementsOf(id).size(); });
  lone.insert(lone.end(), slowing.begin(),
              slowing.begin() + std::min(slowing.size(), kMostLonePatterns));
  if (flat.size() - lone.size() <= kFewPatterns) return flat;
  std::ranges::sort(lone);
  return lone;
}

Plan ChooseInexactPlan(const PatternSet& patterns, const Setting& setting) {
  Plan plan;
  for (InexactShare& share : ShareOutInexact(patterns, setting, kMostSubplans)) {
    Estimate estimate =
        *StrategyFor(share.algorithm).estimate(TargetOf(patterns, share.patterns.front()), setting);
    estimate.reason = std::move(share.reason);
    plan.push_back(
        SubplanFor(patterns, std::move(share.patterns), {share.algorithm, std::move(estimate)}));
  }
  return plan;
}

Plan ChoosePlan(const PatternSet& patterns, const Setting& setting) {
  if (!patterns.tolerance.IsExact()) return ChooseInexactPlan(patterns, setting);
  std::vector<PatternId> flat;
  std::vector<PatternId> trees;
  for (PatternId id = 0; id < patterns.size(); ++id)
    (patterns.IsFlat(id) ? flat : trees).push_back(id);
  const std::vector<PatternId> lone = LonePatterns(patterns, flat, setting);
  std::vector<PatternId> together;
  std::ranges::set_difference(flat, lone, std::back_inserter(together));
  Plan plan;
  if (!together.empty()) {
    Estimate estimate =
        *kDictionaryStrategy.estimate({patterns.pieces, patterns.elements}, setting);
    plan.push_back(
        SubplanFor(patterns, std::move(together), {Algorithm::kDictionary, std::move(estimate)}));
  }
  for (const PatternId id : lone) {
    plan.push_back(SubplanFor(patterns, {id}, ChooseAlgorithm(TargetOf(patterns, id), setting)));
  }
  if (!trees.empty()) {
    plan.push_back(SubplanFor(patterns, std::move(trees),
                              {Algorithm::kAutomaton, *kAutomatonStrategy.estimate({}, setting)}));
  }
  return plan;
}

absl::StatusOr<Plan> ForcePlan(const PatternSet& patterns, const Setting& setting,
                               const Strategy& strategy) {
  Plan plan;
  const auto add = [&](std::vector<PatternId> ids, const Target& target) {
    MPC_ASSIGN_OR_RETURN(Estimate estimate, strategy.estimate(target, setting));
    plan.push_back(SubplanFor(patterns, std::move(ids), {strategy.algorithm, std::move(estimate)}));
    return absl::OkStatus();
  };
  absl::Status status;
  if (!strategy.takes_tolerance && !patterns.tolerance.IsExact()) {
    status = absl::InvalidArgumentError(
        Cat("cannot take ", patterns.tolerance.Flag(),
            "; use inexact-scan, inexact-seeds, inexact-fft or --algorithm auto"));
  } else if (strategy.takes_tolerance && !patterns.tolerance.IsGiven()) {
    status = absl::InvalidArgumentError(
        "is for a search with --mismatches, --edits or --circular; use --algorithm auto");
  } else if (!patterns.trees.empty() && !strategy.takes_trees) {
    status = absl::InvalidArgumentError(
        "takes no ranges of counts, alternatives or anchors, which -w, -x, --wide and Unicode case "
        "also make; use --algorithm auto");
  } else if (strategy.takes_many) {
    status = add(AllOf(patterns), {patterns.pieces, patterns.elements, patterns.tolerance});
  } else if (patterns.size() > kMostSubplans) {
    status = absl::InvalidArgumentError(
        Cat("searches for each pattern and strand alone, and takes at most ", kMostSubplans,
            "; use --algorithm auto"));
  } else {
    for (PatternId id = 0; id < patterns.size() && status.ok(); ++id) {
      status = add({id}, TargetOf(patterns, id));
    }
  }
  if (!status.ok()) {
    return absl::InvalidArgumentError(Cat("algorithm ", strategy.name, " ", status.message()));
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
    if (strategy->takes_tolerance) continue;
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

std::vector<Plan> FallbackPlans(const PatternSet& patterns, const Setting& setting) {
  std::vector<Plan> plans;
  for (const Strategy* strategy : Strategies()) {
    absl::StatusOr<Plan> plan = ForcePlan(patterns, setting, *strategy);
    if (plan.ok()) plans.push_back(*std::move(plan));
  }
  return plans;
}

Plan WithoutOverlongPatterns(Plan plan, const PatternSet& patterns, const Layout& layout) {
  const auto is_overlong = [&](PatternId id) {
    return patterns.ElementsOf(id).size() > layout.text_size + patterns.tolerance.Slack();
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

bool SuitsManyTexts(const Plan& plan, const PatternSet& patterns) {
  return std::ranges::all_of(plan, [&patterns](const Subplan& subplan) {
    const Algorithm algorithm = subplan.root.algorithm;
    if (algorithm == Algorithm::kDictionary || algorithm == Algorithm::kAutomaton) return true;
    if (algorithm == Algorithm::kInexactScan || algorithm == Algorithm::kInexactSeeds) return true;
    return (algorithm == Algorithm::kCover || algorithm == Algorithm::kStarDp) &&
           subplan.whole_pattern && patterns.CountElements(subplan.patterns) <= kLightPatternSize;
  });
}

bool CanRun(const Subplan& plan, const PatternOutline& outline) {
  const Strategy& strategy = StrategyFor(plan.root.algorithm);
  const auto& [alphabet, pieces, tolerance] = outline;
  const auto is_suited = [&outline](const Piece& piece) {
    return outline.tolerance.Suits(piece.size);
  };
  return (plan.patterns.size() == 1 || strategy.takes_many) &&
         (strategy.takes_tolerance || tolerance.IsExact()) &&
         std::ranges::all_of(pieces, is_suited) && pieces.empty() == strategy.takes_trees &&
         strategy.accepts(plan.root, pieces, plan.whole_pattern);
}

}  // namespace mpcmatch
