#pragma once

#include <functional>
#include <span>
#include <vector>

#include "common/base/cancellation.h"
#include "common/base/thread_pool.h"
#include "common/mpc/host.h"
#include "worker/block_reporter.h"

namespace mpcmatch {

// Reports on all machines of `host` in order, working on several at once. `found` has the matches
// of each. It runs ahead of `send` by a bounded amount, and holds no thread of the pool while that
// blocks.
absl::Status PumpReports(const Host& host, std::span<MatchCursorPtr> found,
                         const cluster::ReportOptions& options, ThreadPool& pool,
                         const Cancellation& cancellation,
                         const std::function<absl::Status(cluster::JobReply)>& send);

}  // namespace mpcmatch
