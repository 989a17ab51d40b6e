#include "common/text/libarchive.h"

#include <dlfcn.h>

namespace mpcmatch {
namespace {

absl::StatusOr<Libarchive> LoadLibarchive() {
  const auto missing = [] {
    return absl::FailedPreconditionError(
        Cat("reading it needs the package libarchive13 (", dlerror(), ")"));
  };
  void* const handle = dlopen("libarchive.so.13", RTLD_LAZY | RTLD_LOCAL);
  if (handle == nullptr) return missing();
  Libarchive library{};
#define MPC_FIND(name)                                                                      \
  library.name = reinterpret_cast<decltype(library.name)>(dlsym(handle, "archive_" #name)); \
  if (library.name == nullptr) return missing();
  MPC_LIBARCHIVE_FUNCTIONS(MPC_FIND)
#undef MPC_FIND
  return library;
}

}  // namespace

absl::StatusOr<const Libarchive*> Libarchive::Load() {
  static const absl::StatusOr<Libarchive> library = LoadLibarchive();
  if (!library.ok()) return library.status();
  return &*library;
}

}  // namespace mpcmatch
