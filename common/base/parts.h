#pragma once

#include <string>
#include <string_view>

#include "common/base/status.h"

namespace mpcmatch {

// Bulk data travels in parts of this size, well inside gRPC's limit of 4 MiB for a message.
inline constexpr size_t kPartSize = 512 * kKiB;

// Appends `bytes` to `part`. Whenever that is full and more follows, calls `send()` and empties it.
template <typename Send>
absl::Status AppendInParts(std::string& part, std::string_view bytes, Send send) {
  while (!bytes.empty()) {
    if (part.size() == kPartSize) {
      MPC_RETURN_IF_ERROR(send());
      part.clear();
    }
    const std::string_view slice = bytes.substr(0, kPartSize - part.size());
    part += slice;
    bytes.remove_prefix(slice.size());
  }
  return absl::OkStatus();
}

}  // namespace mpcmatch
