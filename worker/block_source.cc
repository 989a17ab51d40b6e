#include "worker/block_source.h"

#include <algorithm>

#include "common/wire/protocol.h"

namespace mpcmatch {

absl::Status BlockSource::CheckNoBytesLost(BlockKey /*key*/, const Block& block) {
  return block.evictable == nullptr ? absl::OkStatus() : block.evictable->Check();
}

absl::StatusOr<std::string> BlockSource::ReadText(const cluster::ReadRequest& request) {
  absl::StatusOr<std::string> text = TryToRead(request);
  // The caller takes DATA_LOSS for damage, and a block that changed may only have been repaired.
  return absl::IsDataLoss(text.status()) ? TryToRead(request) : text;
}

absl::StatusOr<std::string> BlockSource::TryToRead(const cluster::ReadRequest& request) {
  const BlockKey key = KeyOf(request.block());
  MPC_ASSIGN_OR_RETURN(const Block block, Open(key));
  if (request.offset() > block.text.size() || request.size() > kMiB) {
    return absl::InvalidArgumentError("the range to read is outside the block, or too long");
  }
  size_t end = std::min(size_t{request.offset()} + request.size(), block.text.size());
  if (request.until_break()) end = block.NextBreak(request.offset(), end);
  std::string text = block.text.Copy(request.offset(), end - request.offset());
  MPC_RETURN_IF_ERROR(CheckUnchanged(key, block));
  block.Evict();
  return text;
}

}  // namespace mpcmatch
