// Advice that follows from how a pattern is written, whatever the text.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "common/pattern/options.h"

namespace mpcmatch {

// The bytes of a pattern that stand for themselves, in upper case. REQUIRES: it is not in hex.
std::string PlainBytesOf(std::string_view pattern, Syntax syntax);

// Each of the following takes a pattern in the wildcard syntax, and gives one line or nothing.

// For a habit from regular expressions or globs that still finds some matches, and so hides that it
// misses others.
std::optional<std::string> WarnOfSpelling(std::string_view pattern);

// For a pattern that was refused or found nothing: it may be a regular expression, or may
// have been meant literally.
std::optional<std::string> HintAtSpelling(std::string_view pattern);

// For a pattern such as C-x(2)-[LIVM].
std::optional<std::string> WarnOfProsite(std::string_view pattern);

}  // namespace mpcmatch
