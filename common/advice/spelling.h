// Advice that follows from how a pattern is written, whatever the text. Each function takes a
// pattern in the wildcard syntax, and gives one line or nothing.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mpcmatch {

// For a habit from regular expressions or globs that still finds some matches, and so hides that it
// misses others.
std::optional<std::string> WarnOfSpelling(std::string_view pattern);

// For a pattern that was refused or found nothing: it may be a regular expression, or may
// have been meant literally.
std::optional<std::string> HintAtSpelling(std::string_view pattern);

// For a pattern such as C-x(2)-[LIVM].
std::optional<std::string> WarnOfProsite(std::string_view pattern);

}  // namespace mpcmatch
