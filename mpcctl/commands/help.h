// The texts of --help, which are made from the table of commands, and the parts of them that the
// man pages share.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "mpcctl/commands/commands.h"

namespace mpcmatch {

inline constexpr std::string_view kProgramSummary =
    "Finds every match of a wildcard pattern, on one machine or on a cluster.";
inline constexpr std::string_view kProgramArguments = "COMMAND [flags] [ARGUMENT...]";

// "[flags] DATASET".
std::string ArgumentsOf(const Command& command);
// "mpcctl drop [flags] DATASET".
std::string Usage(const Command& command);

// An indented line for each example.
std::string CommandExamples(const Command& command);
std::string ProgramExamples(std::span<const Command> commands);

std::string ProgramHelp(std::span<const Command> commands);
std::string CommandHelp(const Command& command);

}  // namespace mpcmatch
