#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "mpcctl/arguments/flags.h"

namespace mpcmatch {

// If `spelling` is a common flag of grep, ripgrep or `seqkit locate`, such as "-m" or "--glob",
// says how to get its effect from a command that has the `known` flags.
std::optional<std::string_view> AdviceOnForeignFlag(std::string_view spelling,
                                                    std::span<const Flag* const> known);

}  // namespace mpcmatch
