// The lines of a text that is wholly in memory. A line ends in LF, CRLF or CR.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

#include "common/text/scan.h"

namespace mpcmatch {

// Removes the first line from `text`, and returns it without its line end.
inline std::string_view TakeLine(std::string_view& text) {
  const std::string_view line = text.substr(0, FindLineEnd(text));
  text.remove_prefix(line.size());
  text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<size_t>(1, text.size()));
  return line;
}

inline size_t CountLineEnds(std::string_view text) {
  size_t count = 0;
  for (size_t end = FindLineEnd(text); end < text.size(); end = FindLineEnd(text)) {
    text.remove_prefix(end + (text.substr(end).starts_with("\r\n") ? 2 : 1));
    ++count;
  }
  return count;
}

}  // namespace mpcmatch
