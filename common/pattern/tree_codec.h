// A tree as bytes, in which form it is kept and sent. A literal byte takes two of them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "common/pattern/expression.h"

namespace mpcmatch {

// The bytes of all trees of a search together.
inline constexpr uint64_t kMaxTreeBytes = uint64_t{1} << 30;

// Appends to `out`.
void EncodeTree(const PatternTree& tree, std::string& out);

// Takes one tree off the front of `bytes`, which may be any. A tree that it gives is within the
// limits, and matches no empty string.
std::optional<PatternTree> DecodeTree(std::string_view& bytes);

}  // namespace mpcmatch
