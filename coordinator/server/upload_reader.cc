#include "coordinator/server/upload_reader.h"

#include <algorithm>

#include "common/pattern/pattern.h"

namespace mpcmatch {
namespace {

// Whether the starts of a chunk's sections or patterns are in order, and inside its data.
template <typename Chunk>
bool HasSoundStarts(const Chunk& chunk) {
  return std::ranges::is_sorted(chunk.starts()) &&
         (chunk.starts().empty() || *chunk.starts().rbegin() <= chunk.data().size());
}

// Checks a part of the patterns that follows `size` bytes, and appends where patterns start in it.
absl::Status NoteStarts(const v1::UploadRequest& message, uint64_t size,
                        std::vector<uint64_t>& starts) {
  if (message.has_pattern()) {
    return starts.empty() ? absl::OkStatus()
                          : absl::InvalidArgumentError("give pattern or patterns, not both");
  }
  const v1::PatternChunk& chunk = message.patterns();
  const size_t first = chunk.starts().empty() ? chunk.data().size() : chunk.starts(0);
  if (!HasSoundStarts(chunk) || (starts.empty() && first > 0)) {
    return absl::InvalidArgumentError(
        "a chunk of patterns needs its starts in order and inside its data, the very first at 0");
  }
  if (starts.size() + chunk.starts_size() > kMaxPatterns) {
    return absl::InvalidArgumentError(Cat("past the limit of ", kMaxPatterns, " patterns"));
  }
  for (const uint32_t start : chunk.starts()) starts.push_back(size + start);
  return absl::OkStatus();
}

}  // namespace

absl::Status UnpackChunk(const v1::TextChunk& chunk, TextSink& sink) {
  const std::string_view data = chunk.data();
  if (chunk.names_size() != chunk.starts_size() || !HasSoundStarts(chunk)) {
    return absl::InvalidArgumentError(
        "a chunk needs one start for each name, in order and inside its data");
  }
  size_t at = 0;
  for (int i = 0; i < chunk.names_size(); ++i) {
    MPC_RETURN_IF_ERROR(sink.Append(data.substr(at, chunk.starts(i) - at)));
    MPC_RETURN_IF_ERROR(sink.StartSection(chunk.names(i)));
    at = chunk.starts(i);
  }
  return sink.Append(data.substr(at));
}

absl::Status ReadStream(v1::UploadRequest& message, const std::function<bool()>& read,
                        v1::Format format, StreamSink& sink) {
  while (!message.commit()) {
    if (message.has_chunk()) {
      MPC_RETURN_IF_ERROR(CheckDecoded(message.chunk().data(), format));
      MPC_RETURN_IF_ERROR(UnpackChunk(message.chunk(), sink));
    } else if (message.has_format()) {
      MPC_RETURN_IF_ERROR(sink.SetFormat(format = message.format()));
    } else if (message.pause()) {
      MPC_RETURN_IF_ERROR(sink.Pause());
    } else {
      return absl::InvalidArgumentError("expected a chunk of text, `format`, `pause` or `commit`");
    }
    if (!read()) return UploadEndedEarly();
  }
  return absl::OkStatus();
}

absl::StatusOr<UploadedPatterns> ReadPatterns(v1::SearchRequest& request,
                                              v1::UploadRequest& message,
                                              const std::function<bool()>& read,
                                              const std::string& spool_folder) {
  // Room for patterns at the limit whose every byte is written as an escape.
  const uint64_t limit = kMaxPatternSize * (request.syntax() == v1::SYNTAX_FIXED ? 1 : 4);
  Spool spool(spool_folder);
  MPC_RETURN_IF_ERROR(spool.Append(request.pattern()));
  request.clear_pattern();
  std::vector<uint64_t> starts;  // In the spool. The bytes before the first are the single pattern.
  while (true) {
    if (!read()) return UploadEndedEarly();
    if (!message.has_pattern() && !message.has_patterns()) break;
    MPC_RETURN_IF_ERROR(NoteStarts(message, spool.size(), starts));
    const std::string& bytes =
        message.has_pattern() ? message.pattern() : message.patterns().data();
    if (bytes.size() > limit - spool.size()) {
      return absl::InvalidArgumentError(Cat(starts.empty() ? "the pattern is" : "the patterns are",
                                            " past the limit of ", FormatSize(kMaxPatternSize)));
    }
    MPC_RETURN_IF_ERROR(spool.Append(bytes));
  }

  UploadedPatterns patterns;
  MPC_ASSIGN_OR_RETURN(patterns.storage, std::move(spool).Finish());
  const std::string_view bytes = patterns.storage.bytes;
  starts.push_back(bytes.size());
  patterns.single = bytes.substr(0, starts.front());
  patterns.list.reserve(starts.size() - 1);
  for (size_t i = 1; i < starts.size(); ++i) {
    patterns.list.push_back(bytes.substr(starts[i - 1], starts[i] - starts[i - 1]));
  }
  return patterns;
}

}  // namespace mpcmatch
