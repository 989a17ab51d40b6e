#pragma once

#include <vector>

#include <absl/functional/function_ref.h>

#include "common/algorithms/search.h"
#include "common/base/cancellation.h"
#include "common/mpc/host.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// Searches a text that is one block, on the calling thread. Its one machine runs the same program
// as any other, and sends its messages to itself. Many threads may share `query`.
//
// Gives the reports to `send`, and returns the counters of the rounds. An error that is not from
// `send` or `cancellation` comes before the first report.
absl::StatusOr<std::vector<RoundStats>> SearchBlock(
    const Block& block, const Query& query, const cluster::ReportOptions& options,
    MemoryBudget& memory, const Cancellation& cancellation,
    absl::FunctionRef<absl::Status(cluster::BlockReport)> send);

}  // namespace mpcmatch
