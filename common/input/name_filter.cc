#include "common/input/name_filter.h"

#include <fnmatch.h>

#include <algorithm>

#include "common/base/strings.h"

namespace mpcmatch {
namespace {

bool MatchesAnyGlob(const std::vector<std::string>& globs, const std::string& name) {
  return std::ranges::any_of(globs, [&name](const std::string& glob) {
    return fnmatch(glob.c_str(), name.c_str(), 0) == 0;
  });
}

absl::Status CheckGlobs(const std::vector<std::string>& globs, std::string_view flag) {
  for (const std::string& glob : globs) {
    if (glob.find('/') != std::string::npos) {
      return absl::InvalidArgumentError(
          Cat(flag, ": ", Quote(glob), " is compared with single names, so it cannot hold '/'; ",
              "give the name of a file or a directory alone"));
    }
    const size_t comma = glob.find(',', glob.find('{'));
    if (comma != std::string::npos && glob.find('}', comma) != std::string::npos) {
      return absl::InvalidArgumentError(
          Cat(flag, ": ", Quote(glob), " has alternatives in braces; give ", flag, " for each"));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status NameFilter::Check() const {
  MPC_RETURN_IF_ERROR(CheckGlobs(include, "--include"));
  return CheckGlobs(exclude, "--exclude");
}

bool NameFilter::Excludes(const std::string& name) const { return MatchesAnyGlob(exclude, name); }

bool NameFilter::Includes(const std::string& name) const {
  return include.empty() || MatchesAnyGlob(include, name);
}

}  // namespace mpcmatch
