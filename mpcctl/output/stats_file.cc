#include "mpcctl/output/stats_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>

namespace mpcmatch {
namespace {

// "-" stands for the file of `standard`.
bool IsSameFile(const struct stat& file, const std::string& path, int standard) {
  struct stat other {};
  return (path == "-" ? fstat(standard, &other) : stat(path.c_str(), &other)) == 0 &&
         other.st_dev == file.st_dev && other.st_ino == file.st_ino;
}

// Whether `file`, which is at `path`, is read as `input` or as a part of that directory.
bool IsRead(const struct stat& file, const std::string& path, const std::string& input) {
  namespace fs = std::filesystem;
  if (IsSameFile(file, input, STDIN_FILENO)) return true;
  std::error_code error;
  for (fs::path above = fs::canonical(path, error); above.has_relative_path();) {
    above = above.parent_path();
    if (fs::equivalent(above, input, error)) return true;
  }
  return false;
}

int OpenForStats(const std::string& path, const struct stat* existing) {
  // Opening such a file anew would empty it, and then write over what the search prints.
  for (const int standard : {STDOUT_FILENO, STDERR_FILENO}) {
    if (path == "-" || (existing != nullptr && IsSameFile(*existing, "-", standard))) {
      return fcntl(standard, F_DUPFD_CLOEXEC, 0);
    }
  }
  return open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
}

}  // namespace

absl::StatusOr<File> OpenStatsFile(const std::string& path, std::span<const std::string> inputs) {
  struct stat file {};
  const bool exists = path != "-" && stat(path.c_str(), &file) == 0;
  for (const std::string& input : inputs) {
    if (exists && S_ISREG(file.st_mode) && IsRead(file, path, input)) {
      return absl::InvalidArgumentError(
          Cat("--stats-json ", path, " is also an input; name another file"));
    }
  }
  const int descriptor = OpenForStats(path, exists ? &file : nullptr);
  if (descriptor < 0) return ErrnoError(errno, Cat("--stats-json ", path));
  return File(descriptor, path);
}

}  // namespace mpcmatch
