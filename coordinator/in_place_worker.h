// How the coordinator has a worker in its own process search a block where it lies, on the calling
// thread. That saves storing the block, waking another thread, and compiling the query each time.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <absl/functional/function_ref.h>

#include "common/base/cancellation.h"
#include "common/mpc/host.h"
#include "coordinator/planned_query.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// A query that a worker holds ready. Thread-safe.
class InPlaceQuery {
 public:
  virtual ~InPlaceQuery() = default;

  // As SearchBlock in worker/block_search.h.
  virtual absl::StatusOr<std::vector<RoundStats>> Search(
      const Block& block, const cluster::ReportOptions& options, const Cancellation& cancellation,
      absl::FunctionRef<absl::Status(cluster::BlockReport)> send) = 0;

  // What a machine is given of the query.
  virtual uint64_t query_bytes() const = 0;
};

class InPlaceWorker {
 public:
  virtual ~InPlaceWorker() = default;

  // REQUIRES: the plan SuitsManyTexts.
  virtual absl::StatusOr<std::unique_ptr<InPlaceQuery>> Prepare(const PlannedQuery& query,
                                                                const Histogram& histogram) = 0;
};

}  // namespace mpcmatch
