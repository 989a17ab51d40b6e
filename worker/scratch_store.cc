#include "worker/scratch_store.h"

#include <utility>

namespace mpcmatch {

absl::Status ScratchStore::Draft::Put(BlockEncoder& encoder) {
  const Block& block = encoder.block();
  id_ = encoder.key().text;
  // What a view holds in memory is the names of two files at the most.
  const uint64_t size = block.evictable != nullptr
                            ? 0
                            : block.text.size() + block.names.size() + block.labels.size_bytes();
  if (auto memory = store_.allowance_.Reserve(size); memory.ok()) {
    memory_.Absorb(*std::move(memory));
    held_[encoder.key().index] = block;
    return absl::OkStatus();
  }
  const uint64_t offset = spool_.size();
  for (const std::string_view part : encoder.Parts()) MPC_RETURN_IF_ERROR(spool_.Append(part));
  spilled_[encoder.key().index] = {offset, spool_.size() - offset};
  return absl::OkStatus();
}

absl::Status ScratchStore::Draft::Commit() {
  MPC_ASSIGN_OR_RETURN(const Spool::Contents contents, std::move(spool_).Finish());
  for (const auto& [index, extent] : spilled_) {
    const std::string_view file = contents.bytes.substr(extent.offset, extent.size);
    MPC_ASSIGN_OR_RETURN(Block block, DecodeBlock({id_, index}, file));
    block.storage = contents.storage;
    block.evictable = contents.mapping;
    block.Evict();
    held_[index] = std::move(block);
  }
  const absl::MutexLock lock(&store_.mutex_);
  store_.texts_[id_] = {std::move(memory_), std::move(held_)};
  return absl::OkStatus();
}

absl::StatusOr<Block> ScratchStore::Open(BlockKey key) {
  const absl::ReaderMutexLock lock(&mutex_);
  const auto text = texts_.find(key.text);
  if (text == texts_.end() || !text->second.blocks.contains(key.index)) {
    return absl::DataLossError("it is missing");
  }
  return text->second.blocks.at(key.index);
}

void ScratchStore::Drop(TextId text) {
  const absl::MutexLock lock(&mutex_);
  texts_.erase(text);
}

}  // namespace mpcmatch
