#include "coordinator/server/upload_reader.h"

#include <algorithm>

#include "common/pattern/pattern.h"

namespace mpcmatch {

absl::Status CheckDecoded(std::string_view text, v1::Format format) {
  const bool sequences = format == v1::FORMAT_FASTA || format == v1::FORMAT_FASTQ;
  if (!sequences || text.find('\n') == std::string_view::npos) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "a sequence holds a line end; send each as a section of its own, without header and line "
      "ends");
}

absl::Status UnpackChunk(const v1::TextChunk& chunk, TextSink& sink) {
  const std::string_view data = chunk.data();
  if (chunk.names_size() != chunk.starts_size() || !std::ranges::is_sorted(chunk.starts()) ||
      (!chunk.starts().empty() && *chunk.starts().rbegin() > data.size())) {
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

absl::StatusOr<Spool::Contents> ReadPattern(v1::SearchRequest& request, v1::UploadRequest& message,
                                            const std::function<bool()>& read,
                                            const std::string& spool_folder) {
  // Room for a pattern at the limit whose every byte is written as an escape.
  const uint64_t limit = kMaxPatternSize * (request.syntax() == v1::SYNTAX_FIXED ? 1 : 4);
  Spool spool(spool_folder);
  MPC_RETURN_IF_ERROR(spool.Append(request.pattern()));
  request.clear_pattern();
  while (read()) {
    if (!message.has_pattern()) return std::move(spool).Finish();
    if (message.pattern().size() > limit - spool.size()) {
      return absl::InvalidArgumentError(
          Cat("the pattern is past the limit of ", FormatSize(kMaxPatternSize)));
    }
    MPC_RETURN_IF_ERROR(spool.Append(message.pattern()));
  }
  return UploadEndedEarly();
}

}  // namespace mpcmatch
