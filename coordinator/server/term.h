#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "coordinator/job_table.h"
#include "coordinator/server/daemon_cluster.h"
#include "coordinator/server/repairer.h"
#include "coordinator/server/rewriter.h"

namespace mpcmatch {

// All that a coordinator knows and does while it leads in one epoch. The next term starts afresh
// from the catalog, so nothing that this one believed can outlive its lease. Thread-safe.
struct Term {
  struct Options {
    JobTable::Limits limits;
    absl::Duration repair_after;
    std::string spool_folder;
  };

  // Reads the catalog, and starts the chores. `dialer` must outlive the result.
  static absl::StatusOr<std::shared_ptr<Term>> Begin(std::unique_ptr<Catalog> catalog,
                                                     const Dialer& dialer, const Options& options);

  Term(std::unique_ptr<Catalog> opened, Catalog::Contents contents, const Dialer& dialer,
       const Options& options);

  LeaderLease& lease() const { return catalog->lease(); }

  const std::unique_ptr<Catalog> catalog;
  const uint64_t cluster_id;
  Roster roster;
  Texts texts;
  Datasets datasets;
  JobTable jobs;
  DaemonCluster cluster;
  Repairer repairer;
  Rewriter rewriter;
};

}  // namespace mpcmatch
