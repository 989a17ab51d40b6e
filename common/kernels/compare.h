#pragma once

#include <span>
#include <string_view>

#include "common/pattern/pattern.h"

namespace mpcmatch {

// Whether each of `elements` accepts the byte at its place in `text`.
// REQUIRES: no element has `+`, and `text` is at least as long.
bool AcceptsAll(const Alphabet& alphabet, std::span<const Element> elements, std::string_view text);

}  // namespace mpcmatch
