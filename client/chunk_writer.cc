#include "client/chunk_writer.h"

namespace mpcmatch {
namespace {

constexpr size_t kChunkSize = 512 * kKiB;
constexpr size_t kSectionOverhead = 8;

}  // namespace

absl::Status ChunkWriter::StartSection(std::string_view name) {
  if (size_ >= kChunkSize) MPC_RETURN_IF_ERROR(Flush());
  // One byte past the limit is enough for the server to refuse it.
  name = name.substr(0, kMaxNameSize + 1);
  chunk_.add_names(name.data(), name.size());
  chunk_.add_starts(chunk_.data().size());
  size_ += name.size() + kSectionOverhead;
  return absl::OkStatus();
}

absl::Status ChunkWriter::Append(std::string_view bytes) {
  while (!bytes.empty()) {
    if (size_ >= kChunkSize) MPC_RETURN_IF_ERROR(Flush());
    const std::string_view part = bytes.substr(0, kChunkSize - size_);
    chunk_.mutable_data()->append(part);
    size_ += part.size();
    bytes.remove_prefix(part.size());
  }
  return absl::OkStatus();
}

absl::Status ChunkWriter::Flush() {
  if (size_ == 0) return absl::OkStatus();
  absl::Status status = send_();
  chunk_.Clear();
  size_ = 0;
  return status;
}

}  // namespace mpcmatch
