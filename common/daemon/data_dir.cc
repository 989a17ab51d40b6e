#include "common/daemon/data_dir.h"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>

#include <absl/strings/numbers.h>

namespace mpcmatch {

absl::StatusOr<DataDir> DataDir::Open(const std::string& path, DataFormat format) {
  const std::string what = Cat("data directory ", path);
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) return ErrnoError(error.value(), what);
  MPC_ASSIGN_OR_RETURN(File folder, File::Open(path, O_RDONLY | O_DIRECTORY));
  if (flock(folder.descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    return absl::FailedPreconditionError(
        Cat(what, " is in use by another process; give each daemon its own"));
  }
  DataDir directory(std::move(folder), format);

  const std::string prefix = Cat("mpcmatch ", format.role, " ");
  const absl::StatusOr<std::string> stamp = ReadFile(directory.PathOf("FORMAT"));
  if (absl::IsNotFound(stamp.status())) {
    MPC_RETURN_IF_ERROR(directory.Stamp());
    return directory;
  }
  MPC_RETURN_IF_ERROR(stamp.status());
  uint32_t version = 0;
  if (!stamp->starts_with(prefix) || !absl::SimpleAtoi(stamp->substr(prefix.size()), &version)) {
    return absl::FailedPreconditionError(
        Cat(what, " is not that of a ", format.role, ": its FORMAT file says ", Quote(*stamp)));
  }
  MPC_RETURN_IF_ERROR(CheckFormatVersion(what, version, format));
  return directory;
}

absl::Status DataDir::Stamp() const {
  const std::string stamp = Cat("mpcmatch ", format_.role, " ", format_.version, "\n");
  return ReadFile(PathOf("FORMAT")).value_or("") == stamp ? absl::OkStatus()
                                                          : WriteAtomically("FORMAT", stamp);
}

absl::Status DataDir::WriteAtomically(std::string_view name, std::string_view contents) const {
  const std::string target = PathOf(name);
  MPC_ASSIGN_OR_RETURN(const File draft, File::Open(target + ".new", O_WRONLY | O_CREAT | O_TRUNC));
  MPC_RETURN_IF_ERROR(draft.Write(contents));
  MPC_RETURN_IF_ERROR(draft.Sync());
  if (std::rename(draft.path().c_str(), target.c_str()) != 0) return ErrnoError(errno, target);
  return folder_.Sync();
}

}  // namespace mpcmatch
