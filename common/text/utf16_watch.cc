#include "common/text/utf16_watch.h"

#include <utility>

namespace mpcmatch {

std::optional<uint64_t> Utf16Watch::Feed(std::string_view bytes) {
  constexpr uint64_t kLongLine = 32;
  constexpr uint64_t kFairLine = 12;
  if (found_) return std::nullopt;
  if (bytes.empty()) return std::exchange(line_, std::nullopt);
  for (const uint8_t byte : bytes) {
    // Only the byte after an LF shows that it is not half of one in UTF-16.
    if (line_ && byte != 0 && line_is_telling_) {
      found_ = true;
      return line_;
    }
    const uint64_t size = offset_++ - run_start_;
    last_two_ = last_two_ << 8 | byte;
    line_is_telling_ = size >= (run_starts_line_ ? kFairLine : kLongLine);
    const bool ends_line = byte == '\n' && (line_is_telling_ || (size >= 3 && run_starts_line_));
    line_ = ends_line ? std::optional(run_start_) : std::nullopt;
    if ((byte >= ' ' && byte <= '~') || byte == '\t' || byte == '\r' || ends_line) continue;
    run_start_ = offset_;
    run_starts_line_ = offset_ % 2 == 0 && (last_two_ == '\n' || last_two_ == '\n' << 8);
  }
  return std::nullopt;
}

}  // namespace mpcmatch
