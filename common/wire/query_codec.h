// Carries a plan and its pattern from the coordinator to a worker.
//
// After a QuerySetup comes a stream of bytes: the piece table, then the elements. Those are the
// whole pattern, or the pattern blocks of the worker's own machines, as the plan says.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/algorithms/core/subquery.h"
#include "common/mpc/exchange.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// The machines of one worker.
struct Share {
  const Layout& layout;
  std::span<const HostId> placement;
  HostId host;
};

cluster::QuerySetup EncodeQuerySetup(const Plan& plan, const PatternOutline& outline,
                                     const std::array<uint64_t, 4>& seed);
std::string EncodePieces(const PatternOutline& outline);

// The parts of `pattern` that follow the piece table for `share`.
std::vector<std::string_view> ElementsFor(const Plan& plan, const Pattern& pattern,
                                          const Share& share);

// The size of the stream that follows `setup`, once its fields have been checked.
absl::StatusOr<uint64_t> PatternStreamSize(const cluster::QuerySetup& setup, const Share& share);

// Checks `stream`, and fills in the plan, the seed and the pattern of `query`, which will point
// into it. REQUIRES: `stream` is aligned, and has the size that PatternStreamSize gave.
absl::Status DecodeQuery(const cluster::QuerySetup& setup, std::string_view stream,
                         const Share& share, Subquery& query);

}  // namespace mpcmatch
