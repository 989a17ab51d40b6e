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

  // The memory that Open took for `block` alone, and that holding it keeps.
  virtual uint64_t MemoryOf(const Block& /*block*/) { return 0; }

  // Fails if what Open gave may have been altered since it was checked, so what was derived from a
  // block may be used only after this. DATA_LOSS means that it is worth opening again.
  virtual absl::Status CheckUnchanged(BlockKey key, const Block& block) {
    return CheckNoBytesLost(key, block);
  }
  // The part of that which takes no system call: that the block has not turned to zeros.
  virtual absl::Status CheckNoBytesLost(BlockKey key, const Block& block);

  // Answers the coordinator's request for a little text.
  absl::StatusOr<std::string> ReadText(const cluster::ReadRequest& request);

 private:
  absl::StatusOr<std::string> TryToRead(const cluster::ReadRequest& request);
};

}  // namespace mpcmatch
