#pragma once

#include <string>
#include <string_view>

#include "common/base/data_format.h"
#include "common/base/file.h"

namespace mpcmatch {

// A daemon's data directory, locked against other processes while this lives.
class DataDir {
 public:
  // Creates it if need be. One of another role, or of a later version, is refused untouched.
  static absl::StatusOr<DataDir> Open(const std::string& path, DataFormat format);

  // Says in the directory that it is of the current version. Call it once its contents are.
  absl::Status Stamp() const;

  const std::string& path() const { return folder_.path(); }
  std::string PathOf(std::string_view name) const { return Cat(path(), "/", name); }

  // After a crash the file has all of `contents`, or is as it was.
  absl::Status WriteAtomically(std::string_view name, std::string_view contents) const;

 private:
  DataDir(File folder, DataFormat format) : folder_(std::move(folder)), format_(format) {}

  File folder_;
  DataFormat format_;
};

}  // namespace mpcmatch
