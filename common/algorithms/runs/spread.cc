#include "common/algorithms/runs/spread.h"

#include <algorithm>

namespace mpcmatch {

Task<std::vector<ExtentOwner>> FindOwners(Machine& machine, Extent held, Extent wanted) {
  struct Inquiry {
    Extent held;
    Extent wanted;
  };
  const Inquiry inquiry = {held, wanted};
  const std::vector<Inquiry> inquiries = co_await Gather(machine, 0, inquiry);
  std::vector<ExtentOwner> all;
  for (MachineId i = 0; i < inquiries.size(); ++i) {
    if (inquiries[i].held.empty()) continue;
    MPC_VALIDATE(machine, all.empty() || all.back().held.end <= inquiries[i].held.begin);
    all.push_back({inquiries[i].held, i});
  }

  Parcels<ExtentOwner> answers;
  for (MachineId i = 0; i < inquiries.size(); ++i) {
    const Extent asked = inquiries[i].wanted;
    auto owner = std::ranges::partition_point(
        all, [&](const ExtentOwner& other) { return other.held.end <= asked.begin; });
    for (; owner != all.end() && !(owner->held & asked).empty(); ++owner) {
      answers.Add(i, *owner);
    }
  }
  std::vector<ExtentOwner> owners = co_await AllToAll(machine, answers, "name owners");
  for (const ExtentOwner& owner : owners) {
    MPC_VALIDATE(machine, owner.machine < machine.count());
  }
  co_return owners;
}

Task<PositionSet> ReceivePositions(Machine& machine, Extent extent, std::string_view name) {
  const Inbox inbox = co_await machine.NextRound(name);
  std::vector<PositionWord> words;
  for (const Message& message : inbox) {
    PayloadReader reader(message.payload);
    for (const PositionWord word : reader.GetAll<PositionWord>()) {
      // Two senders may each have a part of one word.
      if (words.empty() || words.back().index != word.index) words.push_back({word.index, 0});
      words.back().bits |= word.bits;
    }
    MPC_VALIDATE(machine, reader.done());
  }
  std::optional<PositionSet> set = PositionSet::FromWords(words, extent);
  MPC_VALIDATE(machine, set.has_value());
  co_return *std::move(set);
}

}  // namespace mpcmatch
