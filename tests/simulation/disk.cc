#include "tests/simulation/disk.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <map>
#include <set>

#include "tests/simulation/scheduler.h"

namespace mpcmatch::sim {
namespace {

namespace fs = std::filesystem;

// A file is durable once both it and its folder have been synced.
struct Durability {
  bool contents = false;
  bool name = false;
};

std::map<std::string, Disk> disks;             // By host.
std::map<std::string, Durability> durability;  // By absolute path.
std::function<void(const fs::path&)> deletion_watch;

fs::path PathOfOpen(int descriptor) {
  return fs::read_symlink("/proc/self/fd/" + std::to_string(descriptor));
}

int Sync(int descriptor) {
  Disk& disk = DiskOf(CurrentProcess()->host);
  Sleep(RandomTime(absl::Microseconds(100), absl::Milliseconds(5)));
  WaitUntil(&disk, [&disk] { return disk.stuck == 0; });
  if (disk.failing > 0) {
    errno = EIO;
    return -1;
  }
  const fs::path path = PathOfOpen(descriptor);
  if (!fs::is_directory(path)) {
    durability[path].contents = true;
    return 0;
  }
  for (const fs::path& entry : fs::directory_iterator(path)) durability[entry].name = true;
  return 0;
}

// A file that takes the place of another has its name for good, which a real disk may also do.
void NoteRename(const fs::path& from, const fs::path& to) {
  durability[to] = {.contents = durability[from].contents,
                    .name = fs::exists(to) && durability[to].name};
  durability.erase(from);
}

}  // namespace

Disk& DiskOf(const std::string& host) { return disks[host]; }

bool IsDurable(const fs::path& path) {
  const Durability& file = durability[fs::absolute(path)];
  return file.contents && file.name && durability[fs::absolute(path).parent_path()].name &&
         fs::exists(path);
}

void LosePower(const std::string& host) {
  if (!fs::exists(host)) return;
  // In the order of their names, since that of a folder differs from run to run.
  const std::set<fs::path> paths(fs::recursive_directory_iterator(fs::absolute(host)), {});
  for (const fs::path& path : paths) {
    if (!fs::exists(path)) continue;
    const Durability was = std::exchange(durability[path], {true, true});
    if (!was.name && OneIn(2)) {
      auto watch = std::exchange(deletion_watch, nullptr);
      fs::remove_all(path);
      deletion_watch = std::move(watch);
    } else if (!was.contents && fs::is_regular_file(path) && OneIn(2)) {
      fs::resize_file(path, RandomBelow(fs::file_size(path) + 1));
    }
  }
}

void WatchDeletions(std::function<void(const fs::path&)> watch) {
  deletion_watch = std::move(watch);
}

// These take the place of the C library's at link time.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

int fsync(int descriptor) { return Sync(descriptor); }

int rename(const char* from, const char* to) noexcept {
  NoteRename(fs::absolute(from), fs::absolute(to));
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int unlinkat(int folder, const char* name, int flags) noexcept {
  if (deletion_watch != nullptr) {
    deletion_watch(folder == AT_FDCWD ? name : fs::relative(PathOfOpen(folder)) / name);
  }
  return static_cast<int>(syscall(SYS_unlinkat, folder, name, flags));
}

int unlink(const char* path) noexcept { return unlinkat(AT_FDCWD, path, 0); }

ssize_t write(int descriptor, const void* bytes, size_t size) {
  if (CurrentProcess() == nullptr || DiskOf(CurrentProcess()->host).full == 0) {
    return syscall(SYS_write, descriptor, bytes, size);
  }
  errno = ENOSPC;
  return -1;
}

// The real disk's room must not sway a run.
int fstatvfs(int /*descriptor*/, struct statvfs* room) noexcept {
  *room = {.f_bsize = 4096, .f_frsize = 4096, .f_blocks = 1 << 20, .f_bavail = 1 << 20};
  return 0;
}

// A process that was killed never closes its files, so it would keep its locks.
int flock(int /*descriptor*/, int /*operation*/) noexcept { return 0; }

}  // extern "C"
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

}  // namespace mpcmatch::sim
