#include "worker/job_order.h"

#include <algorithm>

#include "common/block/limits.h"
#include "common/wire/query_codec.h"

namespace mpcmatch {
namespace {

absl::Status MalformedOrder(std::string_view part) {
  return absl::InvalidArgumentError(Cat("the job has a malformed ", part));
}

absl::Status ReadSetup(CommandChannel& channel, JobOrder& order) {
  MPC_ASSIGN_OR_RETURN(cluster::JobCommand command, ReadCommand(channel));
  const cluster::JobSetup& setup = order.setup = std::move(*command.mutable_setup());
  if (setup.block_size() == 0 || setup.block_size() > kMaxBlockSize || setup.text_size() == 0 ||
      setup.text_size() / setup.block_size() > kMaxBlocks ||
      setup.self() >= static_cast<uint32_t>(setup.hosts_size()) || setup.histogram_size() != 256) {
    return MalformedOrder("setup");
  }
  order.layout = {setup.text_size(), setup.block_size()};
  return absl::OkStatus();
}

absl::Status ReadPlacement(CommandChannel& channel, MemoryBudget& memory, JobOrder& order) {
  // The Host has a copy of the placement, and an index of the same size.
  MPC_ASSIGN_OR_RETURN(order.placement_memory,
                       memory.Reserve(3 * sizeof(HostId) * order.layout.machines()));
  order.placement.assign(order.layout.machines(), order.unknown_host());
  for (uint64_t machine = 0;;) {
    MPC_ASSIGN_OR_RETURN(const cluster::JobCommand command, ReadCommand(channel));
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
  }
  return std::ranges::count(order.placement, order.setup.self()) > 0 ? absl::OkStatus()
                                                                     : MalformedOrder("placement");
}

absl::Status ReadQuery(CommandChannel& channel, const std::string& spool_folder,
                       MemoryBudget& memory, JobOrder& order) {
  MPC_ASSIGN_OR_RETURN(const cluster::JobCommand head, ReadCommand(channel));
  const Share share{order.layout, order.placement, order.setup.self()};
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
    std::ranges::copy(order.setup.histogram(), subquery.histogram.begin());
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
  MPC_RETURN_IF_ERROR(ReadSetup(channel, order));
  MPC_RETURN_IF_ERROR(ReadPlacement(channel, memory, order));
  return ReadQuery(channel, spool_folder, memory, order);
}

}  // namespace mpcmatch
