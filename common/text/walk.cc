#include "common/text/walk.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <vector>

#include "common/base/file.h"
#include "common/text/file_source.h"

namespace mpcmatch {
namespace {

absl::StatusOr<std::vector<std::string>> SortedNamesIn(const std::string& directory) {
  const auto close = [](DIR* listing) { closedir(listing); };
  const std::unique_ptr<DIR, decltype(close)> listing(opendir(directory.c_str()), close);
  if (listing == nullptr) return ErrnoError(errno, directory);
  std::vector<std::string> names;
  while (true) {
    errno = 0;
    const dirent* entry = readdir(listing.get());
    if (entry == nullptr) break;
    const std::string_view name = entry->d_name;
    if (name != "." && name != "..") names.emplace_back(name);
  }
  if (errno != 0) return ErrnoError(errno, directory);
  std::ranges::sort(names);
  return names;
}

class DirectoryWalker {
 public:
  DirectoryWalker(const NameFilter& filter, const WalkVisitor& visitor)
      : filter_(filter), visitor_(visitor) {
    fstat(STDOUT_FILENO, &output_);
  }

  absl::Status VisitDirectory(const std::string& path) const {
    MPC_ASSIGN_OR_RETURN(const std::vector<std::string> names, SortedNamesIn(path));
    for (const std::string& name : names) {
      if (filter_.Excludes(name)) continue;
      MPC_RETURN_IF_ERROR(VisitEntry(Cat(path, path.ends_with('/') ? "" : "/", name), name));
    }
    return absl::OkStatus();
  }

 private:
  absl::Status VisitEntry(const std::string& path, const std::string& name) const {
    struct stat facts {};
    if (lstat(path.c_str(), &facts) != 0) {
      return errno == ENOENT ? Skip(path, "it has been removed") : ErrnoError(errno, path);
    }
    if (S_ISDIR(facts.st_mode)) return VisitDirectory(path);
    if (S_ISLNK(facts.st_mode) && stat(path.c_str(), &facts) != 0) {
      const int error = errno;
      if (!filter_.Includes(name)) return absl::OkStatus();
      return error == EACCES ? ErrnoError(error, path) : Skip(path, "it is a broken link");
    }
    if (S_ISDIR(facts.st_mode)) {
      return Skip(path, "it is a link to a directory; name it to search it");
    }
    if (!filter_.Includes(name)) return absl::OkStatus();
    if (!S_ISREG(facts.st_mode)) return Skip(path, "it is not a regular file");
    if (facts.st_dev == output_.st_dev && facts.st_ino == output_.st_ino) {
      return Skip(path, "the output goes there");
    }
    return visitor_.on_file({.path = path, .size = facts.st_size, .rereadable = true});
  }

  absl::Status Skip(const std::string& path, std::string_view reason) const {
    if (visitor_.on_skip) visitor_.on_skip(Cat(path, ": skipped, as ", reason));
    return absl::OkStatus();
  }

  const NameFilter& filter_;
  const WalkVisitor& visitor_;
  struct stat output_ {};
};

absl::StatusOr<uint64_t> BlockDeviceSize(const std::string& path) {
  MPC_ASSIGN_OR_RETURN(const File device, File::Open(path, O_RDONLY));
  const off_t size = lseek(device.descriptor(), 0, SEEK_END);
  if (size < 0) return ErrnoError(errno, path);
  return size;
}

absl::Status VisitStandardInput(const WalkVisitor& visitor) {
  struct stat facts {};
  if (fstat(STDIN_FILENO, &facts) != 0) return ErrnoError(errno, "standard input");
  WalkedFile file{.path = std::string(kStandardInput)};
  if (S_ISREG(facts.st_mode)) {
    file.size = std::max<off_t>(0, facts.st_size - lseek(STDIN_FILENO, 0, SEEK_CUR));
  }
  return visitor.on_file(file);
}

}  // namespace

absl::Status Walk(const std::string& path, const NameFilter& filter, const WalkVisitor& visitor) {
  if (path == kStandardInput) return VisitStandardInput(visitor);
  struct stat facts {};
  if (stat(path.c_str(), &facts) != 0 || faccessat(AT_FDCWD, path.c_str(), R_OK, AT_EACCESS) != 0) {
    return ErrnoError(errno, path.empty() ? "\"\"" : path);
  }
  if (S_ISDIR(facts.st_mode)) return DirectoryWalker(filter, visitor).VisitDirectory(path);
  WalkedFile file{.path = path, .rereadable = S_ISREG(facts.st_mode) || S_ISBLK(facts.st_mode)};
  if (S_ISREG(facts.st_mode)) file.size = facts.st_size;
  if (S_ISBLK(facts.st_mode)) {
    MPC_ASSIGN_OR_RETURN(file.size, BlockDeviceSize(path));
  }
  return visitor.on_file(file);
}

}  // namespace mpcmatch
