#include "mpcctl/arguments/flags.h"

#include <absl/strings/str_split.h>

#include "common/base/strings.h"

namespace mpcmatch {

std::vector<std::string> Flag::Choices() const {
  if (value.find('|') == std::string_view::npos) return {};
  return absl::StrSplit(std::string(value), '|');
}

std::string Flag::Spelling() const { return Cat("--", name); }

std::string Flag::ShortSpelling() const { return {'-', letter}; }

std::string Flag::BothSpellings() const {
  return letter == 0 ? Spelling() : Cat(ShortSpelling(), ", ", Spelling());
}

}  // namespace mpcmatch
