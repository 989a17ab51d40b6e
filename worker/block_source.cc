#include "worker/block_source.h"

#include <algorithm>

#include "common/wire/protocol.h"

namespace mpcmatch {

absl::StatusOr<std::string> BlockSource::ReadText(const cluster::ReadRequest& request) {
  MPC_ASSIGN_OR_RETURN(const Block block, Open(KeyOf(request.block())));
  if (request.offset() > block.text.size() || request.size() > kMiB) {
    return absl::InvalidArgumentError("the range to read is outside the block, or too long");
  }
  size_t end = std::min(size_t{request.offset()} + request.size(), block.text.size());
  if (request.until_break()) end = block.NextBreak(request.offset(), end);
  std::string text = block.text.Copy(request.offset(), end - request.offset());
  block.Evict();
  return text;
}

}  // namespace mpcmatch
