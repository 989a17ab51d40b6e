#include "worker/scratch_store.h"

namespace mpcmatch {

absl::Status ScratchStore::Put(BlockEncoder& encoder) {
  const Block& block = encoder.block();
  const uint64_t memory = (block.evictable == nullptr ? block.text.size() : 0) +
                          block.names.size() + block.labels.size_bytes();
  // What a view holds in memory is the names of two files at the most.
  if (memory <= allowance_ || block.evictable != nullptr) {
    allowance_ -= std::min(allowance_, memory);
    held_[encoder.key()] = block;
    return absl::OkStatus();
  }
  const uint64_t offset = spool_.size();
  for (const std::string_view part : encoder.Parts()) MPC_RETURN_IF_ERROR(spool_.Append(part));
  spilled_[encoder.key()] = {offset, spool_.size() - offset};
  return absl::OkStatus();
}

absl::Status ScratchStore::Commit() {
  MPC_ASSIGN_OR_RETURN(contents_, std::move(spool_).Finish());
  for (const auto& [key, extent] : spilled_) {
    const std::string_view file = contents_.bytes.substr(extent.offset, extent.size);
    MPC_ASSIGN_OR_RETURN(Block block, DecodeBlock(key, file));
    block.storage = contents_.storage;
    block.evictable = contents_.mapping;
    block.Evict();
    held_[key] = std::move(block);
  }
  return absl::OkStatus();
}

absl::StatusOr<Block> ScratchStore::Open(BlockKey key) {
  const auto block = held_.find(key);
  if (block == held_.end()) return absl::DataLossError("it is missing");
  return block->second;
}

}  // namespace mpcmatch
