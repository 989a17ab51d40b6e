#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace mpcmatch {

// Notices where a file that starts in UTF-16 goes on in UTF-8, as it does when two programs append
// to one log. Two ASCII bytes read as one Chinese character, so decoding alone finds no fault.
//
// It looks for a line of ASCII bytes. Chinese can look like a short one by chance, so that counts
// only if it starts where a line of UTF-16 has ended.
class Utf16Watch {
 public:
  // The bytes will start at `offset` in the file.
  explicit Utf16Watch(uint64_t offset) : offset_(offset), run_start_(offset) {}

  // Gives the offset of such a line, the first time that there is one. No bytes mean the end.
  std::optional<uint64_t> Feed(std::string_view bytes);

 private:
  uint64_t offset_;
  uint64_t run_start_;  // Of the ASCII bytes that lead up to `offset_`.
  bool run_starts_line_ = false;
  uint16_t last_two_ = 0;
  std::optional<uint64_t> line_;  // The start of one that ended at `offset_`.
  bool line_is_telling_ = false;  // Otherwise it counts only at the end of the file.
  bool found_ = false;
};

}  // namespace mpcmatch
