#include "common/base/spool.h"

#include <cstdlib>

namespace mpcmatch {
namespace {

constexpr size_t kSpoolBufferSize = 4 * kMiB;

std::string SystemTemporaryFolder() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

}  // namespace

absl::Status Spool::Append(std::string_view bytes) {
  size_ += bytes.size();
  if (buffer_.size() + bytes.size() <= kSpoolBufferSize) {
    buffer_ += bytes;
    return absl::OkStatus();
  }
  return Spill(bytes);
}

absl::Status Spool::Spill(std::string_view bytes) {
  if (!file_.is_open()) {
    MPC_ASSIGN_OR_RETURN(file_,
                         File::Temporary(folder_.empty() ? SystemTemporaryFolder() : folder_));
  }
  if (absl::Status room = file_.CheckRoom(buffer_.size() + bytes.size()); !room.ok()) {
    if (!folder_.empty()) return room;
    return {room.code(), Cat(room.message(), "; set TMPDIR to a larger one")};
  }
  MPC_RETURN_IF_ERROR(file_.Write(buffer_));
  buffer_.clear();
  return file_.Write(bytes);
}

absl::StatusOr<Spool::Contents> Spool::Finish() && {
  if (!file_.is_open()) {
    const auto bytes = std::make_shared<const std::string>(std::move(buffer_));
    return Contents{.bytes = *bytes, .storage = bytes};
  }
  MPC_RETURN_IF_ERROR(Spill({}));
  MPC_ASSIGN_OR_RETURN(const auto mapping, Mapping::Create(file_, 0, size_));
  return Contents{.bytes = mapping->bytes(), .storage = mapping, .mapping = mapping};
}

}  // namespace mpcmatch
