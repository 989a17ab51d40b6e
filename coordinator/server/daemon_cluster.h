#pragma once

#include <memory>
#include <string>
#include <utility>

#include "coordinator/cluster.h"
#include "coordinator/server/roster.h"
#include "coordinator/server/texts.h"

namespace mpcmatch {

// The worker processes that have joined this coordinator. Thread-safe.
class DaemonCluster final : public Cluster {
 public:
  // The references must outlive this.
  DaemonCluster(Roster& roster, Texts& texts, std::string spool_folder)
      : roster_(roster), texts_(texts), spool_folder_(std::move(spool_folder)) {}

  Members Up() override;
  absl::StatusOr<std::shared_ptr<StoredText>> NewText(bool durable) override {
    return texts_.New(durable);
  }
  uint32_t DefaultReplicas() override;
  MemoryBudget& Memory() override { return memory_; }
  std::string SpoolFolder() override { return spool_folder_; }
  uint64_t SegmentSize() override;

  // REQUIRES: `member` came from Up.
  static RemoteWorker& LinkOf(const Member& member) {
    return static_cast<RemoteWorker&>(*member.link);
  }

  // A good copy of a block, from any worker that is up and has one.
  absl::StatusOr<Block> FetchBlock(StoredText& text, MachineId index, Cancellation& cancellation);

 private:
  Roster& roster_;
  Texts& texts_;
  const std::string spool_folder_;
  MemoryBudget memory_{DefaultMemoryLimit()};
};

}  // namespace mpcmatch
