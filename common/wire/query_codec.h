#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include <absl/functional/function_ref.h>

#include "common/algorithms/search.h"
#include "common/base/status.h"
#include "common/mpc/exchange.h"
#include "mpcmatch/cluster/cluster.pb.h"

// Carries a plan and its patterns from the coordinator to a worker.
//
// After a QuerySetup comes a stream of bytes. It has for each subquery its tables (the ids of its
// patterns, its pieces and its stages), and then its elements. Those are all of them, or the
// pattern blocks of the worker's own machines, as the subplan says. Patterns that are not flat have
// trees in place of pieces and elements.

namespace mpcmatch {

// The machines of one worker.
struct Share {
  const Layout& layout;
  std::span<const HostId> placement;
  HostId host;
};

cluster::QuerySetup EncodeQuerySetup(const Plan& plan, const PatternSet& patterns,
                                     const std::array<uint64_t, 4>& seed);

// Gives `write` the stream for `share`, in parts of any size.
absl::Status WritePatternStream(const Plan& plan, const PatternSet& patterns, const Share& share,
                                absl::FunctionRef<absl::Status(std::string_view)> write);

// The size of the stream that follows `setup`, once its fields have been checked.
absl::StatusOr<uint64_t> PatternStreamSize(const cluster::QuerySetup& setup, const Share& share);

// What a machine is given of the query before the first round, at most.
uint64_t QueryBytesPerMachine(const cluster::QuerySetup& setup, const Layout& layout);

// The memory that DecodeQuery takes, besides the stream.
uint64_t DecodedTableBytes(const cluster::QuerySetup& setup);

// Checks `stream`, and fills in the plan, the seed and the patterns of `query`, which will point
// into it. REQUIRES: `stream` is aligned, and has the size that PatternStreamSize gave.
absl::Status DecodeQuery(const cluster::QuerySetup& setup, std::string_view stream,
                         const Share& share, Query& query);

}  // namespace mpcmatch
