#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "common/base/status.h"

namespace mpcmatch {

// An open file, closed by the destructor. Errors name its path.
class File {
 public:
  // `flags` are those of open(2). A new file is private to its owner.
  static absl::StatusOr<File> Open(const std::string& path, int flags);
  // Creates a file without a name in `folder`: it is gone however the process ends.
  static absl::StatusOr<File> Temporary(const std::string& folder);

  File() = default;
  File(int descriptor, std::string path) : descriptor_(descriptor), path_(std::move(path)) {}
  File(File&& other) noexcept { *this = std::move(other); }
  File& operator=(File&& other) noexcept;
  ~File();

  bool is_open() const { return descriptor_ >= 0; }
  int descriptor() const { return descriptor_; }
  const std::string& path() const { return path_; }

  // Leaves it to the caller to close the descriptor.
  int Release() && { return std::exchange(descriptor_, -1); }

  // Reads at most `size` bytes; zero means the end of the file.
  absl::StatusOr<size_t> Read(char* out, size_t size) const;
  // The same from `offset` on, whatever the file's position. Thread-safe.
  absl::StatusOr<size_t> ReadAt(uint64_t offset, char* out, size_t size) const;
  absl::StatusOr<std::string> ReadAll() const;
  absl::Status Write(std::string_view bytes) const;
  absl::Status Sync() const;
  // Fails with RESOURCE_EXHAUSTED if `size` more bytes would take the last of the file system's
  // room, which others need in order to keep running.
  absl::Status CheckRoom(uint64_t size) const;
  // Fails if the file, which had `size` bytes, now has fewer.
  absl::Status CheckNotShrunk(uint64_t size) const;

 private:
  int descriptor_ = -1;
  std::string path_;
};

absl::StatusOr<std::string> ReadFile(const std::string& path);

// A read-only view of part of a file, which may be closed afterwards. Thread-safe.
//
// If the file shrinks, the rest of its last page turns to zeros, and reading a later page raises
// SIGBUS, as an error of the disk does. So what was read counts only once Check has passed.
class Mapping {
 public:
  // REQUIRES: `offset` is a multiple of the page size, and `size` is not zero.
  static absl::StatusOr<std::shared_ptr<const Mapping>> Create(const File& file, uint64_t offset,
                                                               size_t size);

  // `witness` is the offset of a byte that is lost if any is, and `witness_value` is its value.
  Mapping(std::string_view mapped, std::string path, size_t witness, char witness_value)
      : bytes_(mapped), path_(std::move(path)), witness_(witness), witness_value_(witness_value) {}
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping();

  std::string_view bytes() const { return bytes_; }

  // Stops `part` of bytes() from counting as this process's memory. It stays readable.
  void Evict(std::string_view part) const;

  // From now on, a read that would raise SIGBUS turns all of bytes() to zeros instead.
  void ReadZerosOnFault() const;

  // Fails with FAILED_PRECONDITION if a read so far may have given zeros for bytes that are gone.
  // It makes no system call, but is a read itself.
  absl::Status Check() const;

 private:
  const std::string_view bytes_;
  const std::string path_;
  const size_t witness_;
  const char witness_value_;
  mutable std::atomic<bool> guarded_ = false;
  mutable std::atomic<bool> faulted_ = false;
};

}  // namespace mpcmatch
