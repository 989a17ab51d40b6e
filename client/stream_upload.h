#pragma once

#include <functional>

#include "client/chunk_writer.h"
#include "common/api/stream_sink.h"

namespace mpcmatch {

// Turns a streamed text into the messages of an UploadAndSearch call.
class StreamUpload final : public StreamSink {
 public:
  using Send = std::function<absl::Status(const v1::UploadRequest&)>;

  // `format` is that of the request.
  StreamUpload(v1::Format format, Send send);

  absl::Status StartSection(std::string_view name) override { return chunks_.StartSection(name); }
  absl::Status Append(std::string_view bytes) override { return chunks_.Append(bytes); }
  absl::Status SetFormat(v1::Format format) override;
  absl::Status Pause() override;
  Cancellation& stop() override { return stop_; }

  // Sends the text that is left.
  absl::Status Flush() { return chunks_.Flush(); }

 private:
  absl::Status SendUnlessStopped(const v1::UploadRequest& message);

  v1::Format format_;
  const Send send_;
  Cancellation stop_;
  v1::UploadRequest chunk_message_;
  ChunkWriter chunks_;
};

}  // namespace mpcmatch
