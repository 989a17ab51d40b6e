#pragma once

#include <cstdint>
#include <map>

#include "common/base/spool.h"
#include "worker/block_source.h"

namespace mpcmatch {

// Holds the blocks of one text for an embedded worker, and leaves nothing on disk. Views of a
// mapped file stay where they are; other blocks stay in memory up to an allowance, and the rest go
// to a temporary file.
class ScratchStore final : public BlockSource {
 public:
  explicit ScratchStore(uint64_t allowance) : allowance_(allowance) {}

  // Not thread-safe. Blocks can be opened after Commit, and none can be added then.
  absl::Status Put(BlockEncoder& encoder);
  absl::Status Commit();

  absl::StatusOr<Block> Open(BlockKey key) override;

 private:
  struct Extent {
    uint64_t offset;
    uint64_t size;
  };

  uint64_t allowance_;
  std::map<BlockKey, Block> held_;
  std::map<BlockKey, Extent> spilled_;
  Spool spool_{""};
  Spool::Contents contents_;
};

}  // namespace mpcmatch
