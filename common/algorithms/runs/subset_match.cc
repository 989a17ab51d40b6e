#include "common/algorithms/runs/subset_match.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "common/algorithms/runs/subset_heavy.h"
#include "common/algorithms/runs/subset_instances.h"
#include "common/algorithms/runs/subset_light.h"
#include "common/algorithms/runs/subset_plan.h"
#include "common/algorithms/runs/subset_verify.h"
#include "common/algorithms/runs/subset_votes.h"

namespace mpcmatch {
namespace {

// From the wave's first start to its last.
Extent StartsOfWave(const SubsetPlan& plan, const SubsetWave& wave) {
  return {plan.windows.Starts(wave.windows.front().begin).begin,
          plan.windows.Starts(wave.windows.back().end - 1).end};
}

// The starts of this machine's KeptStarts that pass every instance of `wave`.
Task<PositionSet> MatchSubsetWave(Machine& machine, const SubsetProblem& problem,
                                  const SubsetPlan& plan, const SubsetWave& wave) {
  // A vector that has grown by doubling may be half empty.
  MPC_RESERVE(machine, memory, 2 * wave.held_members * sizeof(uint32_t));
  const InstanceParts parts(problem, plan.windows, wave);
  const InstanceRoutes routes = co_await RouteInstances(machine, problem, plan, wave, parts);
  SubsetVotes votes(machine, plan, problem.query.seed[0]);
  co_await SolveLightInstances(machine, problem, plan.windows, parts, routes.light, votes);
  VoteForHeavyCandidates(plan.windows, parts, routes.heavy, votes);
  co_await votes.Count();
  co_await SolveHeavyInstances(machine, problem, plan.windows, parts, routes.heavy, votes);
  const Extent allowed = StartsOfWave(plan, wave) & KeptStarts(machine, problem.starts());
  PositionSet passed = co_await votes.Winners(allowed);
  co_return passed;
}

// REQUIRES: the plan has a wave.
Task<AliveStarts> MatchSubsetSlice(Machine& machine, const SubsetProblem& problem,
                                   const SubsetPlan& plan) {
  AliveStarts passed;
  passed.hull = {StartsOfWave(plan, plan.waves.front()).begin,
                 StartsOfWave(plan, plan.waves.back()).end};
  for (const SubsetWave& wave : plan.waves) {
    const PositionSet more = co_await MatchSubsetWave(machine, problem, plan, wave);
    MPC_RESERVE(machine, memory, more.memory());
    passed.memory.Absorb(*std::move(memory));
    passed.kept.Add(more);
  }
  co_return passed;
}

// The starts of this machine's KeptStarts at which the whole pattern matches. A match of the
// pattern is a match of each slice, and a slice is tried only in windows that still have a start.
Task<PositionSet> MatchSubsetSlices(Machine& machine, const SubsetProblem& problem) {
  // A block's worth of the pattern is quick to find, and rules out most windows of most texts. That
  // pays if the whole may make heavy instances.
  const uint64_t block_size = machine.layout().block_size;
  const bool begins_short =
      problem.query.plan.shortcuts && 4 * problem.pattern.size > kLightInstanceBlocks * block_size;

  std::optional<AliveStarts> alive;
  for (Extent rest = {0, problem.pattern.size}; !rest.empty();) {
    const Extent most = {rest.begin, begins_short && rest.begin == 0 ? block_size : rest.end};
    const SubsetPlan plan = co_await PlanSubsetSlice(machine, problem, most, alive);
    rest.begin = plan.windows.slice.end;
    if (plan.pattern_members == 0) continue;
    if (plan.waves.empty()) co_return PositionSet();
    AliveStarts passed = co_await MatchSubsetSlice(machine, problem, plan);
    if (alive) passed.kept = CommonPositions(alive->kept, passed.kept);
    alive = std::move(passed);
    if (!begins_short || rest.empty()) continue;

    const uint64_t own = alive->kept.Count();
    const Scanned<uint64_t> left = co_await ScanSum(machine, own);
    if (left.total > kMostVerifiedStarts) continue;
    alive->kept = co_await VerifySubsetStarts(machine, problem, rest, alive->kept);
    break;
  }
  if (!alive) co_return PositionSet::All(KeptStarts(machine, problem.starts()));
  co_return std::move(alive->kept);
}

}  // namespace

Task<PositionSet> SubsetMatch(Machine& machine, const Subquery& query,
                              const Spread<SetMember>& text, const Spread<SetMember>& pattern,
                              Extent wanted) {
  if (pattern.size > text.size) co_return PositionSet();
  const SubsetProblem problem = {query, text, pattern};
  const PositionSet matches = co_await MatchSubsetSlices(machine, problem);
  PositionSet starts = co_await FetchKeptStarts(machine, problem.starts(), matches, wanted);
  co_return starts;
}

}  // namespace mpcmatch
