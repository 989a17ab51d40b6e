#pragma once

#include <string>
#include <string_view>
#include <utility>

#include <absl/strings/str_replace.h>

#include "common/base/file.h"

namespace mpcmatch::python {

// Bytes that Python has copied to a file in memory. The readers open it by its path in /proc, so
// formats, encodings and compression are found as for any file. Users know it as "text".
class MemoryText {
 public:
  // There is none: the inputs are ordinary paths.
  MemoryText() = default;
  // `file` has the path that the readers are given.
  explicit MemoryText(File file) : file_(std::move(file)) {}

  // Replaces the path in a name, a message or a report.
  std::string Rename(std::string_view words) const {
    if (!file_.is_open()) return std::string(words);
    return absl::StrReplaceAll({words.data(), words.size()}, {{file_.path(), "text"}});
  }

 private:
  File file_;
};

}  // namespace mpcmatch::python
