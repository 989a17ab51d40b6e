#pragma once

#include <string>

#include "common/base/status.h"
#include "common/block/block_file.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// A process can have only so many mappings, so Open may give a copy of a file smaller than this.
inline constexpr uint64_t kSmallestMappedBlock = 32 * kKiB;

// Where a worker's blocks come from. Thread-safe.
class BlockSource {
 public:
  virtual ~BlockSource() = default;

  // The block stays readable for as long as it is held, even if it is deleted.
  // DATA_LOSS means that it is missing or damaged.
  virtual absl::StatusOr<Block> Open(BlockKey key) = 0;

  // False if what Open gave may have been altered since it was checked.
  virtual bool IsUnchanged(BlockKey /*key*/, const Block& /*block*/) { return true; }

  // Answers the coordinator's request for a little text.
  absl::StatusOr<std::string> ReadText(const cluster::ReadRequest& request);
};

}  // namespace mpcmatch
