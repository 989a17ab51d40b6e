#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "common/mpc/exchange.h"
#include "coordinator/cluster.h"

namespace mpcmatch {

// How much the faults of a job so far speak against each worker.
using Suspicion = std::map<WorkerId, uint32_t>;

// Where each machine runs in one attempt.
struct Assignment {
  struct Host {
    WorkerId id;
    Member member;
  };

  std::vector<Host> hosts;        // Each has at least one machine.
  std::vector<HostId> placement;  // By machine, with those of several texts in a row.
};

// Puts each machine on a worker that is up and holds its block: the least suspect one, and among
// those that are beyond suspicion the least busy. The error names a block that has none.
absl::StatusOr<Assignment> Assign(std::span<StoredText* const> texts, const Members& up,
                                  const Suspicion& suspicion);

// Says why no worker that is up has `block`: UNAVAILABLE, or DATA_LOSS if none has it at all.
absl::Status BlockOutOfReach(const StoredText& text, MachineId block);

}  // namespace mpcmatch
