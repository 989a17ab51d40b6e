#include "common/input/walk.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/statfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>
#include <utility>

#include <linux/magic.h>

#include "common/base/file.h"
#include "common/text/file_source.h"

namespace mpcmatch {
namespace {

WalkEntry FailedEntry(int error, const std::string& path) {
  return {.kind = WalkEntry::Kind::kFailed,
          .problem = ErrnoError(error, path.empty() ? "\"\"" : path)};
}

bool IsOnLocalDisk(int descriptor) {
  constexpr std::array<decltype(statfs::f_type), 6> kKinds = {
      EXT4_SUPER_MAGIC, XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC,
      F2FS_SUPER_MAGIC, TMPFS_MAGIC,     OVERLAYFS_SUPER_MAGIC};
  struct statfs disk {};
  return fstatfs(descriptor, &disk) == 0 && std::ranges::count(kKinds, disk.f_type) > 0;
}

WalkEntry SkippedEntry(const std::string& path, std::string_view reason) {
  return {.kind = WalkEntry::Kind::kSkipped,
          .problem = absl::UnknownError(Cat(path, ": skipped, as ", reason))};
}

}  // namespace

Walk::Walk(const std::vector<std::string>& paths, const NameFilter& filter)
    : paths_(paths), filter_(filter) {
  fstat(STDOUT_FILENO, &output_);
}

std::optional<WalkEntry> Walk::Next() {
  std::optional<WalkEntry> entry;
  while (!entry && (!directories_.empty() || next_path_ < paths_.size())) {
    if (directories_.empty()) {
      entry = VisitPath(paths_[next_path_++]);
    } else if (Directory& directory = directories_.back(); directory.names.empty()) {
      directories_.pop_back();
    } else {
      const Name name = std::move(directory.names.back());
      directory.names.pop_back();
      std::string path;
      path.reserve(directory.prefix.size() + name.name.size());
      path.append(directory.prefix).append(name.name);
      entry = VisitName(std::move(path), name);
    }
  }
  return entry;
}

std::optional<WalkEntry> Walk::VisitPath(const std::string& path) {
  if (path == kStandardInput) return WalkEntry{WalkEntry::Kind::kStream, path, /*named=*/true};
  struct stat facts {};
  if (stat(path.c_str(), &facts) != 0 || faccessat(AT_FDCWD, path.c_str(), R_OK, AT_EACCESS) != 0) {
    WalkEntry entry = FailedEntry(errno, path);
    entry.named = true;
    return entry;
  }
  if (S_ISDIR(facts.st_mode)) return Enter(path);
  const bool is_file = S_ISREG(facts.st_mode) || S_ISBLK(facts.st_mode);
  return WalkEntry{is_file ? WalkEntry::Kind::kFile : WalkEntry::Kind::kStream, path,
                   /*named=*/true};
}

std::optional<WalkEntry> Walk::VisitName(std::string path, const Name& name) {
  if (filter_.Excludes(name.name)) return std::nullopt;
  const bool included = filter_.Includes(name.name);
  if (name.surely_file) {
    if (!included) return std::nullopt;
    return WalkEntry{.path = std::move(path), .on_local_disk = directories_.back().on_local_disk};
  }
  // One that cannot be entered may have been removed or replaced since it was listed.
  if (name.surely_directory && !Enter(path)) return std::nullopt;
  struct stat facts {};
  if (lstat(path.c_str(), &facts) != 0) {
    return errno == ENOENT ? SkippedEntry(path, "it has been removed") : FailedEntry(errno, path);
  }
  if (S_ISDIR(facts.st_mode)) return Enter(path);
  if (S_ISLNK(facts.st_mode) && stat(path.c_str(), &facts) != 0) {
    if (!included) return std::nullopt;
    return errno == EACCES ? FailedEntry(errno, path) : SkippedEntry(path, "it is a broken link");
  }
  if (S_ISDIR(facts.st_mode)) {
    return SkippedEntry(path, "it is a link to a directory; name it to search it");
  }
  if (!included) return std::nullopt;
  if (!S_ISREG(facts.st_mode)) return SkippedEntry(path, "it is not a regular file");
  if (facts.st_dev == output_.st_dev && facts.st_ino == output_.st_ino) {
    return SkippedEntry(path, "the output goes there");
  }
  return WalkEntry{.path = std::move(path)};
}

std::optional<WalkEntry> Walk::Enter(const std::string& path) {
  const auto close = [](DIR* listing) { closedir(listing); };
  const std::unique_ptr<DIR, decltype(close)> listing(opendir(path.c_str()), close);
  if (listing == nullptr) return FailedEntry(errno, path);
  Directory directory{.prefix = path.ends_with('/') ? path : path + "/",
                      .on_local_disk = IsOnLocalDisk(dirfd(listing.get()))};
  while (true) {
    errno = 0;
    const dirent* entry = readdir(listing.get());
    if (entry == nullptr) break;
    const std::string_view name = entry->d_name;
    if (name == "." || name == "..") continue;
    directory.names.push_back({std::string(name),
                               entry->d_type == DT_REG && entry->d_ino != output_.st_ino,
                               entry->d_type == DT_DIR});
  }
  if (errno != 0) return FailedEntry(errno, path);
  std::ranges::sort(directory.names, std::greater(), &Name::name);
  directories_.push_back(std::move(directory));
  return std::nullopt;
}

std::optional<uint64_t> SizeOfInput(const std::string& path) {
  const bool standard = path == kStandardInput;
  struct stat facts {};
  if ((standard ? fstat(STDIN_FILENO, &facts) : stat(path.c_str(), &facts)) != 0)
    return std::nullopt;
  if (S_ISREG(facts.st_mode)) {
    return std::max<off_t>(0, facts.st_size - (standard ? lseek(STDIN_FILENO, 0, SEEK_CUR) : 0));
  }
  if (standard || !S_ISBLK(facts.st_mode)) return std::nullopt;
  const absl::StatusOr<File> device = File::Open(path, O_RDONLY);
  const off_t size = device.ok() ? lseek(device->descriptor(), 0, SEEK_END) : -1;
  return size < 0 ? std::nullopt : std::optional<uint64_t>(size);
}

}  // namespace mpcmatch
