#include "common/block/text_sink.h"

namespace mpcmatch {

absl::Status TextSink::AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                                    std::string_view bytes) {
  if (mapping == nullptr) return Append(bytes);
  while (!bytes.empty()) {
    const std::string_view slice = bytes.substr(0, 4 * kMiB);
    MPC_RETURN_IF_ERROR(Append(slice));
    MPC_RETURN_IF_ERROR(mapping->Check());
    mapping->Evict(slice);
    bytes.remove_prefix(slice.size());
  }
  return absl::OkStatus();
}

}  // namespace mpcmatch
