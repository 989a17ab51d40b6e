#include "common/algorithms/runs/subset_verify.h"

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

namespace mpcmatch {
namespace {

// A member that the text has to hold. Unlike SetMember, it has no padding to put in a message.
struct NeededMember {
  uint64_t position = 0;
  uint64_t symbol = 0;
};

bool HoldsAllMembers(const Spread<SetMember>& text, const std::vector<NeededMember>& needed) {
  if (needed.empty()) return true;
  auto next = needed.begin();
  const Extent extent = {needed.front().position, needed.back().position + 1};
  text.ForEachPart(extent, [&](uint64_t /*first*/, const std::vector<SetMember>& members) {
    for (const SetMember& member : members) {
      if (next == needed.end()) return;
      if (member.position == next->position && member.symbol == next->symbol) ++next;
    }
  });
  return next == needed.end();
}

// Three rounds. Whether this machine's text holds what `part` of the pattern needs at `start`.
Task<bool> VerifySubsetPart(Machine& machine, const SubsetProblem& problem, Extent part,
                            uint64_t start) {
  const Extent own = part & problem.pattern.held;
  const Extent met = {own.begin + start, own.end + start};
  const std::vector<ExtentOwner> owners = co_await FindOwners(machine, problem.text.held, met);
  Parcels<NeededMember> parcels;
  for (const ExtentOwner& owner : owners) {
    const Extent shared = owner.held & met;
    MPC_VALIDATE(machine, !shared.empty());
    const auto send = [&](uint64_t /*first*/, const std::vector<SetMember>& members) {
      for (const SetMember& member : members) {
        parcels.Add(owner.machine, {member.position + start, member.symbol});
      }
    };
    problem.pattern.ForEachPart({shared.begin - start, shared.end - start}, send);
  }
  const std::vector<NeededMember> needed = co_await AllToAll(machine, parcels, "verify a start");
  co_return HoldsAllMembers(problem.text, needed);
}

}  // namespace

Task<PositionSet> VerifySubsetStarts(Machine& machine, const SubsetProblem& problem, Extent rest,
                                     const PositionSet& kept) {
  std::vector<uint64_t> starts;
  for (const uint64_t start : PositionWalk(kept)) starts.push_back(start);
  starts = co_await AllGather(machine, std::move(starts), "pool starts");
  MPC_VALIDATE(machine, starts.size() <= kMostVerifiedStarts);

  const uint64_t part_size = SubsetWaveCapacity(machine, problem.query);
  uint64_t failed = 0;  // A bit for each start.
  for (size_t i = 0; i < starts.size(); ++i) {
    MPC_VALIDATE(machine, starts[i] < problem.starts() && (i == 0 || starts[i - 1] < starts[i]));
    for (uint64_t begin = rest.begin; begin < rest.end; begin += part_size) {
      const Extent part = rest & ExtentAt(begin, part_size);
      const bool held = co_await VerifySubsetPart(machine, problem, part, starts[i]);
      if (!held) failed |= uint64_t{1} << i;
    }
  }
  const std::bit_or<uint64_t> either;
  const Scanned<uint64_t> failures = co_await Scan(machine, failed, uint64_t{0}, either);

  PositionSet matches;
  for (size_t i = 0; i < starts.size(); ++i) {
    if ((failures.total >> i & 1) == 0) matches.Add(starts[i]);
  }
  co_return CommonPositions(matches, kept);
}

}  // namespace mpcmatch
