#pragma once

#include <string>
#include <string_view>

#include "common/base/file.h"

namespace mpcmatch {

// Opens files one after another. The system looks up each name in a path, which in a deep tree of
// small files takes a tenth of a search. So this keeps the directory of a run of files open, and
// has only their own names looked up.
class FileOpener {
 public:
  // As OpenForReading. `next_path` is that of the file that comes next, or empty.
  absl::StatusOr<File> Open(const std::string& path, std::string_view next_path);

 private:
  File directory_;  // Its path ends in a slash.
};

}  // namespace mpcmatch
