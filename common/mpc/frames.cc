#include "common/mpc/frames.h"

#include <utility>

namespace mpcmatch {

absl::StatusOr<std::vector<Message>> FrameDecoder::Feed(std::string_view bytes) {
  const auto take = [&bytes](uint64_t size) {
    const std::string_view part = bytes.substr(0, size);
    bytes.remove_prefix(part.size());
    return part;
  };
  std::vector<Message> messages;
  while (!bytes.empty()) {
    if (header_.size() < sizeof(FrameHeader)) {
      header_ += take(sizeof(FrameHeader) - header_.size());
      if (header_.size() < sizeof(FrameHeader)) break;
      const auto header = PayloadReader(header_).Get<FrameHeader>();
      MPC_ASSIGN_OR_RETURN(reservation_, memory_.Reserve(header.size));
      message_ = {.from = header.from, .to = header.to};
      message_.payload.reserve(header.size);
      missing_ = header.size;
    }
    const std::string_view part = take(missing_);
    message_.payload += part;
    missing_ -= part.size();
    if (missing_ == 0) {
      messages.push_back(std::exchange(message_, {}));
      reservation_ = {};
      header_.clear();
    }
  }
  return messages;
}

}  // namespace mpcmatch
