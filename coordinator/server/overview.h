// The state of the cluster as users see it.
#pragma once

#include "coordinator/server/term.h"

namespace mpcmatch {

// The jobs that `caller` may see and cancel.
JobTable::Owner OwnerFor(const Caller& caller);

v1::Dataset DescribeDataset(const Dataset& dataset, const Roster& roster);

// Counts only the datasets and the jobs that `caller` may know of.
v1::ClusterStatus DescribeCluster(const Caller& caller, const Term& term);

}  // namespace mpcmatch
