// The man pages, which are made from the table of commands as --help is.
#pragma once

#include <span>
#include <string>

#include "mpcctl/commands/commands.h"

namespace mpcmatch {

// mpcctl(1). Installing finds the pages of the commands by its SEE ALSO.
std::string ProgramManPage(std::span<const Command> commands);

// mpcctl-submit(1) and the like.
std::string CommandManPage(const Command& command);

}  // namespace mpcmatch
