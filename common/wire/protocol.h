// Constants and small conversions of the cluster's protocol.
#pragma once

#include <cstdint>
#include <string>

#include "common/base/parts.h"
#include "common/block/block_file.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// Rises with any change to cluster.proto or to what an algorithm puts in its messages.
inline constexpr uint32_t kProtocolVersion = 7;

// The metadata key under which the coordinator says which worker a call is meant for. An address
// may have passed to another one, whose blocks must not be taken for the first one's.
inline constexpr char kIdentityKey[] = "mpcmatch-worker";
// And those under which it gives its epoch, and numbers the orders of repair, as
// worker/server/fence.h explains.
inline constexpr char kEpochKey[] = "mpcmatch-epoch";
inline constexpr char kOrderKey[] = "mpcmatch-order";

// Roughly what a row of a report takes, and a count for one pattern.
inline constexpr size_t kReportRowSize = 32;
inline constexpr size_t kPatternCountSize = 8;

// Roughly the bytes that `report` takes, in memory or in a message.
inline size_t SizeOfReport(const cluster::BlockReport& report) {
  size_t size = sizeof report + report.starts_size() * kReportRowSize + report.texts().size() +
                report.counted_patterns_size() * kPatternCountSize;
  for (const std::string& name : report.names()) size += name.size();
  return size + report.end_name().size();
}

inline BlockKey KeyOf(const cluster::BlockRef& block) { return {block.text(), block.index()}; }

inline cluster::BlockRef RefOf(BlockKey key) {
  cluster::BlockRef block;
  block.set_text(key.text);
  block.set_index(key.index);
  return block;
}

}  // namespace mpcmatch
