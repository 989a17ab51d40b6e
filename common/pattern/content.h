// Says whether patterns mean the same in every kind of text, so that one search of both lines and
// raw files can parse and compile them once.
#pragma once

#include <span>
#include <string_view>

#include "common/pattern/options.h"

namespace mpcmatch {

// False only if ParsePatterns gives the same for every value of `options.content`. It looks at the
// spelling and parses nothing, so it may say true of sources that do not depend on it.
bool MayDependOnContent(std::span<const std::string_view> sources, const PatternOptions& options);

}  // namespace mpcmatch
