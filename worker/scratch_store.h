#pragma once

#include <cstdint>
#include <map>

#include <absl/synchronization/mutex.h>

#include "common/base/memory_budget.h"
#include "common/base/spool.h"
#include "worker/block_source.h"

namespace mpcmatch {

// Holds the blocks of an embedded worker's texts, and leaves nothing on disk. Views of a mapped
// file stay where they are; other blocks stay in memory up to an allowance for all texts together,
// and the rest go to a temporary file. Thread-safe.
class ScratchStore final : public BlockSource {
 public:
  // Collects the blocks of one text. Not thread-safe.
  class Draft {
   public:
    explicit Draft(ScratchStore& store) : store_(store) {}

    absl::Status Put(BlockEncoder& encoder);
    // Adds the blocks to the store. None may be put afterwards.
    absl::Status Commit();

   private:
    struct Extent {
      uint64_t offset;
      uint64_t size;
    };

    ScratchStore& store_;
    TextId id_ = 0;
    MemoryBudget::Reservation memory_;
    std::map<uint32_t, Block> held_;
    std::map<uint32_t, Extent> spilled_;
    Spool spool_{""};
  };

  explicit ScratchStore(uint64_t allowance) : allowance_(allowance) {}

  absl::StatusOr<Block> Open(BlockKey key) override;
  void Drop(TextId text);

 private:
  struct Text {
    MemoryBudget::Reservation memory;
    std::map<uint32_t, Block> blocks;
  };

  MemoryBudget allowance_;
  absl::Mutex mutex_;
  std::map<TextId, Text> texts_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
