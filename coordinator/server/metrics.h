#pragma once

#include <vector>

#include "common/daemon/http_server.h"
#include "coordinator/server/leadership.h"

namespace mpcmatch {

// A standby knows nothing of the cluster, and says only that it does not lead.
std::vector<Metric> CoordinatorMetrics(const Leadership& leadership);

}  // namespace mpcmatch
