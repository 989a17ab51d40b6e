#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mpcmatch {

// The name among `known` that `word` is most likely a slip for, if any is close: a few letters
// added, lost, changed or swapped, another case, or only the name's beginning. The first wins a
// tie.
std::optional<std::string> Nearest(std::string_view word, const std::vector<std::string>& known);

}  // namespace mpcmatch
