#include "client/stream_upload.h"

#include <utility>

namespace mpcmatch {

StreamUpload::StreamUpload(v1::Format format, Send send)
    : format_(format), send_(std::move(send)), chunks_(*chunk_message_.mutable_chunk(), [this] {
        return SendUnlessStopped(chunk_message_);
      }) {}

absl::Status StreamUpload::SetFormat(v1::Format format) {
  if (std::exchange(format_, format) == format) return absl::OkStatus();
  MPC_RETURN_IF_ERROR(Flush());
  v1::UploadRequest message;
  message.set_format(format);
  return SendUnlessStopped(message);
}

absl::Status StreamUpload::Pause() {
  MPC_RETURN_IF_ERROR(Flush());
  v1::UploadRequest message;
  message.set_pause(true);
  return SendUnlessStopped(message);
}

absl::Status StreamUpload::SendUnlessStopped(const v1::UploadRequest& message) {
  MPC_RETURN_IF_ERROR(stop_.status());
  return send_(message);
}

}  // namespace mpcmatch
