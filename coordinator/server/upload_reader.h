// Reads the streams in which clients send texts and patterns.
#pragma once

#include <functional>
#include <vector>

#include "common/api/formats.h"
#include "common/api/stream_sink.h"
#include "common/base/spool.h"
#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// Checks `chunk`, and writes it to `sink`.
absl::Status UnpackChunk(const v1::TextChunk& chunk, TextSink& sink);

inline absl::Status UploadEndedEarly() {
  return absl::CancelledError("the upload ended without `commit`, and has been discarded");
}

// Writes chunks to `sink` up to `commit`. `message` is the first, and `stream` has the rest.
template <typename Message, typename Stream>
absl::Status ReadChunks(Message& message, Stream& stream, v1::Format format, TextSink& sink) {
  while (message.has_chunk()) {
    MPC_RETURN_IF_ERROR(CheckDecoded(message.chunk().data(), format));
    MPC_RETURN_IF_ERROR(UnpackChunk(message.chunk(), sink));
    if (!stream.Read(&message)) return UploadEndedEarly();
  }
  return message.commit() ? absl::OkStatus()
                          : absl::InvalidArgumentError("expected a chunk of text, or `commit`");
}

// The same for a request with `streaming`, whose text is in `format` until it says otherwise.
// `read` puts the next message in `message`.
absl::Status ReadStream(v1::UploadRequest& message, const std::function<bool()>& read,
                        v1::Format format, StreamSink& sink);

// What an upload has brought of its patterns.
struct UploadedPatterns {
  Spool::Contents storage;
  std::string_view single;
  std::vector<std::string_view> list;  // Those that follow the request's own.
};

// Collects the single pattern of `request`, which it clears, and the parts of it or of a list that
// `read` brings. Leaves the first message that is neither in `message`.
absl::StatusOr<UploadedPatterns> ReadPatterns(v1::SearchRequest& request,
                                              v1::UploadRequest& message,
                                              const std::function<bool()>& read,
                                              const std::string& spool_folder);

}  // namespace mpcmatch
