#pragma once

#include <atomic>
#include <map>
#include <vector>

#include "common/base/periodic.h"
#include "coordinator/server/datasets.h"
#include "coordinator/server/roster.h"

namespace mpcmatch {

// Keeps each dataset at its number of replicas and evenly spread, by having workers copy blocks
// from each other, and writes where the blocks are to the catalog. It moves one block at a time,
// and deletes a copy only after checking that enough others are good.
class Repairer {
 public:
  // A worker's copies are made anew once it has been down for `repair_after`.
  Repairer(Catalog& catalog, Datasets& datasets, Roster& roster, absl::Duration repair_after);

  uint64_t copied_blocks() const { return copied_blocks_; }

 private:
  // What was true when a segment last needed nothing. While it stays so, there is no need to look.
  struct Settled {
    uint64_t version = 0;
    std::vector<WorkerId> up;
    std::vector<WorkerId> expected_back;

    friend bool operator==(const Settled&, const Settled&) = default;
  };
  struct Progress {
    Settled settled;
    uint64_t saved_version = 0;  // Of the holdings, in the catalog.
    bool unsaved = false;        // The catalog has refused them, and the log has said so.
  };
  class Pass;

  void Tick(Cancellation& stop);
  void Visit(const std::string& name, StoredText& text, Progress& progress, Cancellation& stop);

  Catalog& catalog_;
  Datasets& datasets_;
  Roster& roster_;
  const absl::Duration repair_after_;
  std::map<TextId, Progress> progress_;
  std::atomic<uint64_t> copied_blocks_ = 0;
  Periodic chore_;
};

}  // namespace mpcmatch
