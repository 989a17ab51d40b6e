#pragma once

#include <string>
#include <string_view>

#include "common/base/file.h"

namespace mpcmatch {

// The version of all that a daemon keeps in its data directory; docs/storage.md describes it.
inline constexpr uint32_t kDataFormatVersion = 1;

// Refuses what a later release wrote.
absl::Status CheckFormatVersion(std::string_view what, uint64_t version);

// A daemon's data directory, locked against other processes while this lives.
class DataDir {
 public:
  // Creates it if need be. One of another `role`, or of a later format, is refused untouched.
  static absl::StatusOr<DataDir> Open(const std::string& path, std::string_view role);

  const std::string& path() const { return folder_.path(); }
  std::string PathOf(std::string_view name) const { return Cat(path(), "/", name); }

  // After a crash the file has all of `contents`, or is as it was.
  absl::Status WriteAtomically(std::string_view name, std::string_view contents) const;

 private:
  explicit DataDir(File folder) : folder_(std::move(folder)) {}

  File folder_;
};

}  // namespace mpcmatch
