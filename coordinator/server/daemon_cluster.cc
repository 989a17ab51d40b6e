#include "coordinator/server/daemon_cluster.h"

#include <algorithm>

#include "coordinator/assignment.h"

namespace mpcmatch {

Members DaemonCluster::Up() {
  Members members;
  for (const Roster::Entry& entry : roster_.Entries()) {
    if (entry.up())
      members[entry.record.id] = {entry.record.address, entry.memory_limit, entry.link};
  }
  return members;
}

uint32_t DaemonCluster::DefaultReplicas() { return roster_.Entries().size() > 1 ? 2 : 1; }

// Each worker gets a few blocks, and the fixed cost of a job is a small part of its time.
uint64_t DaemonCluster::SegmentSize() {
  return kDefaultBlockSize * std::max<uint64_t>(8, 2 * Up().size());
}

absl::StatusOr<Block> DaemonCluster::FetchBlock(StoredText& text, MachineId index,
                                                Cancellation& cancellation) {
  const Holdings::Holders holders = text.holdings.Of(index);
  absl::Status refusal;
  for (const Roster::Entry& entry : roster_.Entries()) {
    const WorkerId worker = entry.record.id;
    if (!entry.up() || std::ranges::count(holders, worker) == 0) continue;
    absl::StatusOr<Block> block = entry.link->GetBlock({text.id, index}, cancellation);
    if (block.ok() || cancellation.cancelled()) return block;
    if (absl::IsDataLoss(block.status())) {
      text.holdings.MarkDamaged(index, worker);
    } else {
      refusal = Annotate(ForTheCaller(block.status()), Cat("worker ", WorkerName(worker)));
    }
  }
  return refusal.ok() ? BlockOutOfReach(text, index) : refusal;
}

}  // namespace mpcmatch
