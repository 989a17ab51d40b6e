#include "common/base/file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>

#include "common/base/mapping_faults.h"

namespace mpcmatch {
namespace {

absl::Status FileShrank(std::string_view path) {
  return absl::FailedPreconditionError(
      Cat(path, ": the file shrank or became unreadable while it was in use"));
}

}  // namespace

absl::StatusOr<File> File::Open(const std::string& path, int flags) {
  const int descriptor = open(path.c_str(), flags | O_CLOEXEC, 0600);
  if (descriptor < 0) return ErrnoError(errno, path);
  return File(descriptor, path);
}

absl::StatusOr<File> File::Temporary(const std::string& folder) {
  const std::string description = Cat("a temporary file in ", folder);
  int descriptor = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (descriptor < 0) {  // Network and FUSE file systems lack O_TMPFILE.
    std::string path = Cat(folder, "/mpcmatch-XXXXXX");
    descriptor = mkostemp(path.data(), O_CLOEXEC);
    if (descriptor < 0) return ErrnoError(errno, description);
    unlink(path.c_str());
  }
  return File(descriptor, description);
}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(path_, other.path_);
  return *this;
}

File::~File() {
  if (is_open()) close(descriptor_);
}

absl::StatusOr<size_t> File::Read(char* out, size_t size) const {
  while (true) {
    const ssize_t count = read(descriptor_, out, size);
    if (count >= 0) return count;
    if (errno != EINTR) return ErrnoError(errno, path_);
  }
}

absl::StatusOr<size_t> File::ReadAt(uint64_t offset, char* out, size_t size) const {
  while (true) {
    const ssize_t count = pread(descriptor_, out, size, static_cast<off_t>(offset));
    if (count >= 0) return count;
    if (errno != EINTR) return ErrnoError(errno, path_);
  }
}

absl::StatusOr<std::string> File::ReadAll() const {
  std::string bytes;
  char buffer[16 * kKiB];
  while (true) {
    MPC_ASSIGN_OR_RETURN(const size_t count, Read(buffer, sizeof buffer));
    if (count == 0) return bytes;
    bytes.append(buffer, count);
  }
}

absl::Status File::Write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor_, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(count);
    } else if (errno != EINTR) {
      return ErrnoError(errno, path_);
    }
  }
  return absl::OkStatus();
}

absl::Status File::Sync() const {
  return fsync(descriptor_) == 0 ? absl::OkStatus() : ErrnoError(errno, path_);
}

absl::Status File::CheckRoom(uint64_t size) const {
  struct statvfs disk {};
  if (fstatvfs(descriptor_, &disk) != 0 || disk.f_blocks == 0) return absl::OkStatus();
  const uint64_t spare = std::min<uint64_t>(256 * kMiB, disk.f_blocks * disk.f_frsize / 50);
  const uint64_t free = disk.f_bavail * disk.f_frsize;
  if (free >= size + spare) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      Cat(path_, ": the disk is full (", FormatSize(free), " of space left)"));
}

absl::Status File::CheckNotShrunk(uint64_t size) const {
  struct stat facts {};
  if (fstat(descriptor_, &facts) != 0) return ErrnoError(errno, path_);
  return std::cmp_less(facts.st_size, size) ? FileShrank(path_) : absl::OkStatus();
}

absl::StatusOr<std::string> ReadFile(const std::string& path) {
  MPC_ASSIGN_OR_RETURN(const File file, File::Open(path, O_RDONLY));
  return file.ReadAll();
}

absl::StatusOr<std::shared_ptr<const Mapping>> Mapping::Create(const File& file, uint64_t offset,
                                                               size_t size) {
  // The witness is the last byte of the last page that is not zero. A cut before it makes it zero
  // or unreadable, and a cut after it loses only zeros, which still read as such.
  std::string last_page((size - 1) % sysconf(_SC_PAGESIZE) + 1, '\0');
  const size_t before = size - last_page.size();
  MPC_ASSIGN_OR_RETURN(const size_t count,
                       file.ReadAt(offset + before, last_page.data(), last_page.size()));
  if (count < last_page.size()) return FileShrank(file.path());
  const size_t witness = std::min(last_page.find_last_not_of('\0'), last_page.size() - 1);

  void* address = mmap(nullptr, size, PROT_READ, MAP_SHARED, file.descriptor(), offset);
  if (address == MAP_FAILED) return ErrnoError(errno, Cat("mapping ", file.path()));
  madvise(address, size, MADV_HUGEPAGE);  // Only a hint, which not every file system takes.
  auto mapping =
      std::make_shared<const Mapping>(std::string_view(static_cast<char*>(address), size),
                                      file.path(), before + witness, last_page[witness]);
  if (IsEveryMappingGuarded()) mapping->ReadZerosOnFault();
  return mapping;
}

Mapping::~Mapping() {
  if (guarded_) UnguardMapping(bytes_);
  munmap(const_cast<char*>(bytes_.data()), bytes_.size());
}

void Mapping::ReadZerosOnFault() const {
  guarded_ = true;
  GuardMapping(bytes_, faulted_);
}

absl::Status Mapping::Check() const {
  // The fences keep these two reads in order, and after those that they vouch for.
  std::atomic_thread_fence(std::memory_order_acquire);
  const char witness = *static_cast<const volatile char*>(&bytes_[witness_]);
  std::atomic_thread_fence(std::memory_order_acquire);
  return witness == witness_value_ && !faulted_ ? absl::OkStatus() : FileShrank(path_);
}

void Mapping::Evict(std::string_view part) const {
  // A fault maps as much as the 2 MiB around it, so all of that is given back.
  constexpr size_t kReach = 2 * kMiB;
  const size_t offset = part.data() - bytes_.data();
  const size_t begin = offset / kReach * kReach;
  const size_t end = std::min(bytes_.size(), (offset + part.size() + kReach - 1) / kReach * kReach);
  madvise(const_cast<char*>(bytes_.data()) + begin, end - begin, MADV_DONTNEED);
}

}  // namespace mpcmatch
