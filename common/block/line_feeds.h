#pragma once

#include <cstddef>
#include <string_view>

namespace mpcmatch {

size_t CountLineFeeds(std::string_view text);

}  // namespace mpcmatch
