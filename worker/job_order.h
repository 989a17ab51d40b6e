#pragma once

#include <memory>
#include <string>
#include <vector>

#include "common/algorithms/search.h"
#include "common/base/spool.h"
#include "common/mpc/exchange.h"
#include "worker/job_runner.h"

namespace mpcmatch {

// All that a worker is told before the first step of an attempt.
struct JobOrder {
  // Stands in `placement` for the hosts that this worker was not told.
  HostId unknown_host() const { return setup.hosts_size(); }

  cluster::JobSetup setup;  // The first.
  // The texts to search, and how each is cut. `placement` has the machines of all, in a row.
  std::vector<TextId> texts;
  std::vector<Layout> layouts;
  Histogram histogram{};  // Of all together.
  MemoryBudget::Reservation placement_memory;
  std::vector<HostId> placement;
  MemoryBudget::Reservation tables;  // Of the query's patterns and pieces.
  Query query;
  Spool::Contents patterns;  // Holds the query's elements.
};

// Reads the next command, whatever it is.
absl::StatusOr<cluster::JobCommand> ReadCommand(CommandChannel& channel);

// Reads an order and checks all of it. It allocates only what `memory` allows, or in proportion
// to what has arrived.
absl::Status ReadJobOrder(CommandChannel& channel, const std::string& spool_folder,
                          MemoryBudget& memory, JobOrder& order);

}  // namespace mpcmatch
