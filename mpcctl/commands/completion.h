// Shell completion, which is made from the table of commands as --help is.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "common/base/status.h"
#include "mpcctl/commands/commands.h"

namespace mpcmatch {

// A script for bash, zsh or fish that completes commands, flags, their values and the names of
// datasets. Fails for any other `shell`.
absl::StatusOr<std::string> CompletionScript(std::string_view shell,
                                             std::span<const Command> commands);

}  // namespace mpcmatch
