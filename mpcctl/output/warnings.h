#pragma once

#include <string_view>

namespace mpcmatch {

// Prints "mpcctl: warning: `message`" where the progress bar was.
void PrintWarning(std::string_view message);

// Makes PrintWarning do nothing. Call it before any other thread starts.
void SilenceWarnings();

}  // namespace mpcmatch
