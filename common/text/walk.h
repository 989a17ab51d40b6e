#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "common/base/status.h"
#include "common/text/name_filter.h"

namespace mpcmatch {

struct WalkedFile {
  std::string path;
  std::optional<uint64_t> size;  // Absent for a pipe or a terminal.
  bool rereadable = false;       // Whether opening it again gives the same bytes again.
};

struct WalkVisitor {
  std::function<absl::Status(const WalkedFile&)> on_file;  // An error ends the walk.
  std::function<void(std::string_view message)> on_skip;   // May be null.
};

// Visits `path`, which may be "-", or every file below it that `filter` takes, each directory in
// the byte order of its names. It holds one listing for each level and no descriptor, and opens no
// pipe.
//
// Inside a directory it follows links to files. It skips links to directories, so it cannot loop,
// and also broken links, whatever is not a regular file, and the file that standard output goes to.
absl::Status Walk(const std::string& path, const NameFilter& filter, const WalkVisitor& visitor);

}  // namespace mpcmatch
