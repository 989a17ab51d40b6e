// The texts that are made from the table of commands.
#pragma once

#include <span>
#include <string>

#include "mpcctl/commands.h"

namespace mpcmatch {

// "mpcctl drop [flags] DATASET".
std::string Usage(const Command& command);

std::string ProgramHelp(std::span<const Command> commands);
std::string CommandHelp(const Command& command);

// A script that completes commands, flags, their values and the names of datasets.
std::string BashCompletion(std::span<const Command> commands);

}  // namespace mpcmatch
