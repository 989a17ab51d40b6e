#include "worker/job_order.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "common/block/limits.h"
#include "common/wire/placement.h"
#include "common/wire/query_codec.h"

namespace mpcmatch {
namespace {

absl::Status MalformedOrder(std::string_view part) {
  return absl::InvalidArgumentError(Cat("the job has a malformed ", part));
}

absl::Status AddText(const cluster::JobSetup& setup, JobOrder& order) {
  if (setup.block_size() == 0 || setup.block_size() > kMaxBlockSize || setup.text_size() == 0 ||
      setup.text_size() / setup.block_size() > kMaxBlocks ||
      std::cmp_not_equal(setup.histogram_size(), order.histogram.size())) {
    return MalformedOrder("setup");
  }
  order.texts.push_back(setup.text());
  order.layouts.push_back({setup.text_size(), setup.block_size()});
  std::ranges::transform(order.histogram, setup.histogram(), order.histogram.begin(), std::plus());
  return absl::OkStatus();
}

// Reads the setup of each text, and gives the command that follows them.
absl::StatusOr<cluster::JobCommand> ReadSetups(CommandChannel& channel, MemoryBudget& memory,
                                               JobOrder& order) {
  MPC_ASSIGN_OR_RETURN(cluster::JobCommand command, ReadCommand(channel));
  order.setup = command.setup();
  if (order.setup.self() >= order.unknown_host()) return MalformedOrder("setup");
  uint64_t machines = 0;
  while (command.has_setup()) {
    MPC_RETURN_IF_ERROR(AddText(command.setup(), order));
    machines += order.layouts.back().machines();
    if (order.texts.size() > 1 && machines > kMostMachinesOfSeveralTexts) {
      return MalformedOrder("setup");
    }
    MPC_ASSIGN_OR_RETURN(command, ReadCommand(channel));
  }
  // The Host has a copy of the placement, and an index of the same size.
  MPC_ASSIGN_OR_RETURN(order.placement_memory, memory.Reserve(3 * sizeof(HostId) * machines));
  order.placement.assign(machines, order.unknown_host());
  return command;
}

// `command` has the first part.
absl::Status ReadPlacement(cluster::JobCommand command, CommandChannel& channel, JobOrder& order) {
  for (uint64_t machine = 0;;) {
    const cluster::Placement& part = command.placement();
    if (!command.has_placement() || part.gaps_size() != part.hosts_size()) {
      return MalformedOrder("placement");
    }
    for (int i = 0; i < part.hosts_size(); ++i, ++machine) {
      machine += part.gaps(i);
      if (machine >= order.placement.size() || part.hosts(i) >= order.unknown_host()) {
        return MalformedOrder("placement");
      }
      order.placement[machine] = part.hosts(i);
    }
    if (part.last()) break;
    MPC_ASSIGN_OR_RETURN(command, ReadCommand(channel));
  }
  return std::ranges::count(order.placement, order.setup.self()) > 0 ? absl::OkStatus()
                                                                     : MalformedOrder("placement");
}

absl::Status ReadQuery(CommandChannel& channel, const std::string& spool_folder,
                       MemoryBudget& memory, JobOrder& order) {
  MPC_ASSIGN_OR_RETURN(const cluster::JobCommand head, ReadCommand(channel));
  const Share share{order.layouts.front(), order.placement, order.setup.self()};
  MPC_ASSIGN_OR_RETURN(const uint64_t size, PatternStreamSize(head.query(), share));
  Spool spool(spool_folder);
  while (spool.size() < size) {
    MPC_ASSIGN_OR_RETURN(const cluster::JobCommand command, ReadCommand(channel));
    if (!command.has_pattern() || command.pattern().size() > size - spool.size()) {
      return MalformedOrder("pattern");
    }
    MPC_RETURN_IF_ERROR(spool.Append(command.pattern()));
  }
  MPC_ASSIGN_OR_RETURN(order.patterns, std::move(spool).Finish());
  if (order.patterns.mapping != nullptr) order.patterns.mapping->ReadZerosOnFault();

  MPC_ASSIGN_OR_RETURN(order.tables, memory.Reserve(DecodedTableBytes(head.query())));
  MPC_RETURN_IF_ERROR(DecodeQuery(head.query(), order.patterns.bytes, share, order.query));
  for (Subquery& subquery : order.query) {
    // A pattern that is cut into blocks lies on the machines of one text.
    if (order.texts.size() > 1 && !subquery.plan.whole_pattern) return MalformedOrder("plan");
    subquery.histogram = order.histogram;
    subquery.SetMemory(order.setup.memory_limit(), order.setup.hosts_size());
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<cluster::JobCommand> ReadCommand(CommandChannel& channel) {
  cluster::JobCommand command;
  if (!channel.Read(command) || command.has_abandon()) {
    return absl::CancelledError("the coordinator ended the attempt");
  }
  return command;
}

absl::Status ReadJobOrder(CommandChannel& channel, const std::string& spool_folder,
                          MemoryBudget& memory, JobOrder& order) {
  MPC_ASSIGN_OR_RETURN(cluster::JobCommand next, ReadSetups(channel, memory, order));
  MPC_RETURN_IF_ERROR(ReadPlacement(std::move(next), channel, order));
  return ReadQuery(channel, spool_folder, memory, order);
}

}  // namespace mpcmatch
