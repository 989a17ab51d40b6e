#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/base/status.h"
#include "common/input/name_filter.h"

namespace mpcmatch {

struct WalkEntry {
  enum class Kind {
    kFile,     // Opening it again gives the same bytes again.
    kStream,   // A pipe, a terminal or standard input.
    kSkipped,  // `problem` is a warning.
    kFailed,   // `problem` is an error.
  };

  Kind kind = Kind::kFile;
  std::string path;
  bool named = false;  // It is one of the paths that were given, and not inside one.
  absl::Status problem;
  // It is a regular file that is read through the page cache, where a read falls short in the
  // middle of a page only at the end of the file.
  bool on_local_disk = false;
};

// Goes through paths, which may be "-", and every file below them that a filter takes, each
// directory in the byte order of its names. It holds one listing for each level and no descriptor,
// and opens no file.
//
// Inside a directory it follows links to files. It skips links to directories, so it cannot loop,
// and also broken links, whatever is not a regular file, and the file that standard output goes to.
class Walk {
 public:
  // The arguments must outlive this.
  Walk(const std::vector<std::string>& paths, const NameFilter& filter);

  std::optional<WalkEntry> Next();

 private:
  struct Name {
    std::string name;
    // With either of these, it can be taken without asking for more about it.
    bool surely_file = false;
    bool surely_directory = false;
  };
  struct Directory {
    std::string prefix;
    std::vector<Name> names;  // Those that are left, the next one last.
    bool on_local_disk = false;
  };

  // These give nothing for a directory, which they enter, or for what the filter leaves out.
  std::optional<WalkEntry> VisitPath(const std::string& path);
  std::optional<WalkEntry> VisitName(std::string path, const Name& name);
  std::optional<WalkEntry> Enter(const std::string& path);

  const std::vector<std::string>& paths_;
  const NameFilter& filter_;
  struct stat output_ {};
  size_t next_path_ = 0;
  std::vector<Directory> directories_;
};

// The bytes that reading `path` would give, if that can be known. It may be "-".
std::optional<uint64_t> SizeOfInput(const std::string& path);

}  // namespace mpcmatch
