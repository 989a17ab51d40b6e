#include "common/algorithms/runs/spread.h"

#include <algorithm>

namespace mpcmatch {

Task<std::vector<ExtentHolder>> FindHolders(Machine& machine, Extent held, Extent wanted) {
  struct Inquiry {
    Extent held;
    Extent wanted;
  };
  const Inquiry inquiry = {held, wanted};
  const std::vector<Inquiry> inquiries = co_await Gather(machine, 0, inquiry);
  std::vector<ExtentHolder> all;
  for (MachineId i = 0; i < inquiries.size(); ++i) {
    if (inquiries[i].held.empty()) continue;
    MPC_VALIDATE(machine, all.empty() || all.back().held.end <= inquiries[i].held.begin);
    all.push_back({inquiries[i].held, i});
  }

  Parcels<ExtentHolder> answers;
  for (MachineId i = 0; i < inquiries.size(); ++i) {
    const Extent asked = inquiries[i].wanted;
    auto holder = std::ranges::partition_point(
        all, [&](const ExtentHolder& other) { return other.held.end <= asked.begin; });
    for (; holder != all.end() && !(holder->held & asked).empty(); ++holder) {
      answers.Add(i, *holder);
    }
  }
  std::vector<ExtentHolder> holders = co_await AllToAll(machine, answers, "name holders");
  for (const ExtentHolder& holder : holders) {
    MPC_VALIDATE(machine, holder.machine < machine.count());
  }
  co_return holders;
}

Task<PositionSet> ReceivePositions(Machine& machine, Extent extent, std::string_view name) {
  const Inbox inbox = co_await machine.NextRound(name);
  PositionSet set;
  for (const Message& message : inbox) {
    PayloadReader reader(message.payload);
    AddPositions(set, reader.GetAll<PositionWord>());
    MPC_VALIDATE(machine, reader.done());
  }
  MPC_VALIDATE(machine, IsPositionSet(set, extent));
  co_return set;
}

}  // namespace mpcmatch
