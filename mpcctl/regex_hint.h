#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mpcmatch {

// If a wildcard pattern looks like a regular expression, says what in it differs from one.
std::optional<std::string> RegexHint(std::string_view pattern);

}  // namespace mpcmatch
