#include "common/input/file_opener.h"

#include <fcntl.h>

#include "common/text/file_source.h"

namespace mpcmatch {
namespace {

// With its last slash, and empty if it has none.
std::string_view DirectoryOf(std::string_view path) { return path.substr(0, path.rfind('/') + 1); }

}  // namespace

absl::StatusOr<File> FileOpener::Open(const std::string& path, std::string_view next_path) {
  const std::string_view directory = DirectoryOf(path);
  if (directory.empty()) return OpenForReading(path);
  if (directory != directory_.path() && directory == DirectoryOf(next_path)) {
    directory_ = File::Open(std::string(directory), O_PATH | O_DIRECTORY).value_or(File());
  }
  if (directory == directory_.path()) {
    const int descriptor =
        openat(directory_.descriptor(), &path[directory.size()], kFlagsForReading | O_CLOEXEC);
    if (descriptor >= 0) return File(descriptor, path);
    directory_ = File();  // Its descriptor may be the one that was lacking.
  }
  return OpenForReading(path);
}

}  // namespace mpcmatch
