#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/base/status.h"

namespace mpcmatch {

// Chooses by name what is read inside a directory, with the shell's globs.
struct NameFilter {
  // Refuses a glob that no name can match.
  absl::Status Check() const;

  bool Excludes(const std::string& name) const;
  bool Includes(const std::string& name) const;
  // Whether a glob of `include` matches the last name of `path`.
  bool AsksFor(std::string_view path) const;

  std::vector<std::string> include;  // A file must match one of these, if there are any.
  std::vector<std::string> exclude;  // No file or directory may match one of these.
  bool opens_archives = false;       // Then `include` is for their members, and lets them pass.
};

}  // namespace mpcmatch
