// The state of the cluster as users and monitoring see it.
#pragma once

#include <vector>

#include "common/daemon/http_server.h"
#include "coordinator/job_table.h"
#include "coordinator/server/datasets.h"
#include "coordinator/server/roster.h"

namespace mpcmatch {

// The jobs that `caller` may see and cancel.
JobTable::Owner OwnerFor(const Caller& caller);

v1::Dataset DescribeDataset(const Dataset& dataset, const Roster& roster);

// Counts only the datasets and the jobs that `caller` may know of.
v1::ClusterStatus DescribeCluster(const Caller& caller, const Roster& roster,
                                  const Datasets& datasets, const JobTable& jobs);

std::vector<Metric> CoordinatorMetrics(const Roster& roster, const Datasets& datasets,
                                       const JobTable& jobs, uint64_t copied_blocks,
                                       uint64_t merges);

}  // namespace mpcmatch
