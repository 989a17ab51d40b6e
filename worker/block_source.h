#pragma once

#include <string>

#include "common/base/status.h"
#include "common/block/block_file.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// Where a worker's blocks come from. Thread-safe.
class BlockSource {
 public:
  virtual ~BlockSource() = default;

  // The block stays readable for as long as it is held, even if it is deleted.
  // DATA_LOSS means that it is missing or damaged.
  virtual absl::StatusOr<Block> Open(BlockKey key) = 0;

  // Answers the coordinator's request for a little text.
  absl::StatusOr<std::string> ReadText(const cluster::ReadRequest& request);
};

}  // namespace mpcmatch
