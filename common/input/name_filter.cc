#include "common/input/name_filter.h"

#include <fnmatch.h>

#include <algorithm>
#include <array>

#include <absl/strings/ascii.h>

#include "common/base/strings.h"
#include "common/text/compression.h"

namespace mpcmatch {
namespace {

bool MatchesAnyGlob(const std::vector<std::string>& globs, const std::string& name) {
  return std::ranges::any_of(globs, [&name](const std::string& glob) {
    return fnmatch(glob.c_str(), name.c_str(), 0) == 0;
  });
}

bool IsNamedLikeArchive(const std::string& name) {
  const std::string lower = absl::AsciiStrToLower(name);
  const std::string_view plain = WithoutCompressionSuffix(lower);
  return std::ranges::any_of(std::array{".tar", ".tgz", ".tbz", ".tbz2", ".txz", ".tzst", ".zip",
                                        ".jar", ".war", ".whl", ".7z"},
                             [plain](std::string_view suffix) { return plain.ends_with(suffix); });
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

bool NameFilter::AsksFor(std::string_view path) const {
  return MatchesAnyGlob(include, std::string(path.substr(path.rfind('/') + 1)));
}

bool NameFilter::Includes(const std::string& name) const {
  return include.empty() || MatchesAnyGlob(include, name) ||
         (opens_archives && IsNamedLikeArchive(name));
}

}  // namespace mpcmatch
