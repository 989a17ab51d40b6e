#include "worker/job_order.h"

#include <algorithm>

#include "common/base/spool.h"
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
      setup.text_size() / setup.block_size() >= UINT32_MAX ||
      setup.self() >= static_cast<uint32_t>(setup.hosts_size()) || setup.histogram_size() != 256) {
    return MalformedOrder("setup");
  }
  order.layout = {setup.text_size(), setup.block_size()};
  return absl::OkStatus();
}

absl::Status ReadPlacement(CommandChannel& channel, JobOrder& order) {
  while (order.placement.size() < order.layout.machines()) {
    MPC_ASSIGN_OR_RETURN(const cluster::JobCommand command, ReadCommand(channel));
    if (!command.has_placement()) return MalformedOrder("placement");
    const auto& hosts = command.placement().hosts();
    order.placement.insert(order.placement.end(), hosts.begin(), hosts.end());
  }
  if (order.placement.size() != order.layout.machines() ||
      std::ranges::max(order.placement) >= static_cast<HostId>(order.setup.hosts_size())) {
    return MalformedOrder("placement");
  }
  return absl::OkStatus();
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
  MPC_ASSIGN_OR_RETURN(const Spool::Contents contents, std::move(spool).Finish());

  MPC_ASSIGN_OR_RETURN(order.tables, memory.Reserve(DecodedTableBytes(head.query())));
  order.storage = contents.storage;
  MPC_RETURN_IF_ERROR(DecodeQuery(head.query(), contents.bytes, share, order.query));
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
  MPC_RETURN_IF_ERROR(ReadPlacement(channel, order));
  return ReadQuery(channel, spool_folder, memory, order);
}

}  // namespace mpcmatch
