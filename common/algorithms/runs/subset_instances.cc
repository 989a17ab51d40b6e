#include "common/algorithms/runs/subset_instances.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "common/kernels/runs/sparse_matcher.h"

namespace mpcmatch {
namespace {

// What one sender tells the *owner* of an instance, which is a machine drawn at random.
struct InstanceShare {
  InstanceSize size;
  MachineId sender = 0;
};

struct OwnedInstance {
  InstanceSize size;
  std::span<const InstanceShare> shares;
};

struct InstanceTotals {
  uint64_t light_members = 0;
  uint64_t largest_light = 0;
  uint64_t heavy = 0;
};

InstanceTotals AddInstanceTotals(const InstanceTotals& left, const InstanceTotals& right) {
  return {left.light_members + right.light_members,
          std::max(left.largest_light, right.largest_light), left.heavy + right.heavy};
}

InstanceParts::BySymbol PositionsBySymbol(const Spread<SetMember>& sets, Extent extent) {
  InstanceParts::BySymbol positions;
  sets.ForEachPart(extent, [&](uint64_t /*first*/, const std::vector<SetMember>& members) {
    for (const SetMember& member : members) {
      positions[member.symbol].push_back(member.position - extent.begin);
    }
  });
  return positions;
}

std::span<const uint32_t> PositionsOfSymbol(const InstanceParts::BySymbol& all, uint32_t symbol) {
  const auto found = all.find(symbol);
  return found == all.end() ? std::span<const uint32_t>() : found->second;
}

Parcels<InstanceShare> SharesForOwners(const Machine& machine, uint64_t seed,
                                       const SubsetWave& wave, const InstanceParts& parts) {
  Parcels<InstanceShare> shares;
  const auto add = [&](InstanceId id) {
    const std::span<const uint32_t> pattern = parts.Pattern(id);
    const InstanceSize size = {id, static_cast<uint32_t>(parts.Text(id).size()),
                               static_cast<uint32_t>(pattern.size()),
                               pattern.empty() ? UINT32_MAX : pattern.front()};
    shares.Add(MachineFor(machine, id.key(), seed), {size, machine.index()});
  };
  for (const auto& [window, symbols] : parts.text_by_window()) {
    for (const auto& [symbol, positions] : symbols) {
      if (!parts.pattern().contains(symbol)) add({window, symbol});
    }
  }
  for (const auto& [symbol, positions] : parts.pattern()) {
    for (const Extent windows : wave.windows) {
      for (uint32_t window = windows.begin; window < windows.end; ++window) add({window, symbol});
    }
  }
  return shares;
}

// Sums `shares`, which it sorts, into the instances that some start may pass.
std::vector<OwnedInstance> SumInstanceShares(std::vector<InstanceShare>& shares) {
  std::ranges::sort(shares, {}, [](const InstanceShare& share) { return share.size.id.key(); });
  std::vector<OwnedInstance> instances;
  for (auto share = shares.begin(); share != shares.end();) {
    const auto first = share;
    InstanceSize sum = {.id = first->size.id, .first_member = UINT32_MAX};
    for (; share != shares.end() && share->size.id.key() == sum.id.key(); ++share) {
      sum.text += share->size.text;
      sum.pattern += share->size.pattern;
      sum.first_member = std::min(sum.first_member, share->size.first_member);
    }
    if (sum.pattern > 0 && sum.text >= sum.pattern) instances.push_back({sum, {first, share}});
  }
  return instances;
}

bool IsLightInstance(const Machine& machine, const SubsetProblem& problem, uint64_t span,
                     const InstanceSize& size) {
  if (size.members() > kLightInstanceBlocks * machine.layout().block_size) return false;
  const Reduction reduction = problem.Reducer(machine).Choose(size.text, span);
  return reduction.size <= LargestLightRing(problem.query);
}

// Lays all light instances in a row, and gives each machine those that begin in its part of it.
Parcels<LightRoute> ChooseSolvers(const Machine& machine, const std::vector<OwnedInstance>& light,
                                  const Scanned<InstanceTotals>& totals) {
  // No part is so short that an instance covers it: the solvers are then consecutive machines, and
  // so spread evenly over the workers.
  const uint64_t part = std::max(
      {totals.total.light_members / machine.count() + 1, totals.total.largest_light, uint64_t{1}});
  Parcels<LightRoute> routes;
  uint64_t offset = totals.before.light_members;
  for (const OwnedInstance& instance : light) {
    const LightRoute route = {instance.size.id, static_cast<MachineId>(offset / part)};
    for (const InstanceShare& share : instance.shares) routes.Add(share.sender, route);
    offset += instance.size.members();
  }
  return routes;
}

}  // namespace

InstanceParts::InstanceParts(const SubsetProblem& problem, const SubsetWindows& windows,
                             const SubsetWave& wave)
    : pattern_(PositionsBySymbol(problem.pattern, windows.slice)) {
  const Extent reaching = windows.Reaching(problem.text.held);
  for (const Extent stretch : wave.windows) {
    const Extent own = stretch & reaching;
    for (uint64_t window = own.begin; window < own.end; ++window) {
      text_[window] = PositionsBySymbol(problem.text, windows.Text(window));
    }
  }
}

std::span<const uint32_t> InstanceParts::Text(InstanceId id) const {
  const auto window = text_.find(id.window);
  if (window == text_.end()) return {};
  return PositionsOfSymbol(window->second, id.symbol);
}

std::span<const uint32_t> InstanceParts::Pattern(InstanceId id) const {
  return PositionsOfSymbol(pattern_, id.symbol);
}

Task<InstanceRoutes> RouteInstances(Machine& machine, const SubsetProblem& problem,
                                    const SubsetPlan& plan, const SubsetWave& wave,
                                    const InstanceParts& parts) {
  Parcels<InstanceShare> own = SharesForOwners(machine, problem.query.seed[0], wave, parts);
  std::vector<InstanceShare> shares = co_await AllToAll(machine, own, "count instances");
  MPC_RESERVE(machine, memory, shares.size() * (sizeof(InstanceShare) + sizeof(OwnedInstance)));
  for (const InstanceShare& share : shares) MPC_VALIDATE(machine, share.sender < machine.count());

  InstanceRoutes routes;
  std::vector<OwnedInstance> light;
  InstanceTotals totals;
  for (const OwnedInstance& instance : SumInstanceShares(shares)) {
    if (IsLightInstance(machine, problem, plan.windows.span, instance.size)) {
      light.push_back(instance);
      totals = AddInstanceTotals(totals, {instance.size.members(), instance.size.members(), 0});
    } else {
      routes.heavy.push_back(instance.size);
    }
  }
  totals.heavy = routes.heavy.size();
  const InstanceTotals none;
  const Scanned<InstanceTotals> scanned = co_await Scan(machine, totals, none, AddInstanceTotals);

  Parcels<LightRoute> chosen = ChooseSolvers(machine, light, scanned);
  routes.light = co_await AllToAll(machine, chosen, "name solvers");
  for (const LightRoute& route : routes.light) {
    MPC_VALIDATE(machine, route.solver < machine.count());
  }
  if (scanned.total.heavy > 0) {
    const auto sort = [](std::vector<InstanceSize>& all) {
      std::ranges::sort(all, {}, [](const InstanceSize& size) { return size.id.key(); });
    };
    routes.heavy = co_await AllReduce(machine, std::move(routes.heavy), sort,
                                      "pool heavy instances", "broadcast");
  }
  for (const InstanceSize& size : routes.heavy) {
    MPC_VALIDATE(machine, size.id.window < plan.windows.count() && size.text <= plan.windows.span);
  }
  co_return routes;
}

}  // namespace mpcmatch
