#include "mpcctl/flags.h"

#include <absl/strings/str_split.h>

#include "common/base/strings.h"

namespace mpcmatch {

std::vector<std::string> Flag::Choices() const {
  if (value.find('|') == std::string_view::npos) return {};
  return absl::StrSplit(std::string(value), '|');
}

std::string Flag::Spelling() const { return Cat("--", name); }

}  // namespace mpcmatch
