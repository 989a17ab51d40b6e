#pragma once

#include <functional>

#include "common/block/text_sink.h"
#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// Packs a text into chunks that fit a message.
class ChunkWriter final : public TextSink {
 public:
  // Fills `chunk` again and again, and calls `send` each time that it is full.
  ChunkWriter(v1::TextChunk& chunk, std::function<absl::Status()> send)
      : chunk_(chunk), send_(std::move(send)) {}

  absl::Status StartSection(std::string_view name) override;
  absl::Status Append(std::string_view bytes) override;

  // Sends what is left.
  absl::Status Flush();

 private:
  v1::TextChunk& chunk_;
  const std::function<absl::Status()> send_;
  size_t size_ = 0;
};

}  // namespace mpcmatch
