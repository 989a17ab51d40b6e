#pragma once

#include <memory>
#include <vector>

#include "coordinator/ingest.h"
#include "coordinator/server/daemon_cluster.h"
#include "mpcmatch/load/load.pb.h"

namespace mpcmatch {

// Stores a text whose blocks go straight from a client to the workers. The coordinator tells each
// worker of the lease, and afterwards learns from the workers, and not from the client, what they
// hold. Destroying this ends the lease.
class LeasedText {
 public:
  // Leaves out workers that cannot be reached. The references must outlive the result.
  // REQUIRES: `options` came from Resolve.
  static absl::StatusOr<LeasedText> Start(DaemonCluster& cluster, const IngestOptions& options,
                                          Cancellation& cancellation);

  // For the client.
  const load::Lease& lease() const { return lease_; }

  // Ends the lease, and gives the text if each of its blocks is durable on some worker.
  absl::StatusOr<std::shared_ptr<StoredText>> Seal(const load::Totals& totals);

 private:
  Destination destination_;
  std::vector<std::unique_ptr<WorkerLease>> leases_;  // One for each of its workers.
  load::Lease lease_;
};

}  // namespace mpcmatch
