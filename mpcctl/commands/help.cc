#include "mpcctl/commands/help.h"

namespace mpcmatch {
namespace {

// Two columns. A term too wide for the first gets a line of its own.
std::string HelpRow(std::string_view term, std::string_view meaning, size_t width) {
  const std::string gap = term.size() < width ? std::string(width - term.size(), ' ')
                                              : Cat("\n  ", std::string(width, ' '));
  return Cat("  ", term, gap, meaning, "\n");
}

std::string FlagHelp(const Flag& flag) {
  constexpr size_t kWidth = 26;
  return HelpRow(Cat(flag.BothSpellings(), flag.value.empty() ? "" : " ", flag.value), flag.help,
                 kWidth);
}

}  // namespace

std::string ArgumentsOf(const Command& command) {
  return Cat("[flags]", command.operands.empty() ? "" : " ", command.operands);
}

std::string Usage(const Command& command) {
  return Cat("mpcctl ", command.name, " ", ArgumentsOf(command));
}

std::string CommandExamples(const Command& command) {
  std::string lines;
  for (const std::string_view example : command.examples) {
    lines += Cat("  mpcctl ", command.name, " ", example, "\n");
  }
  return lines;
}

std::string ProgramExamples(std::span<const Command> commands) {
  std::string lines;
  for (const Command& command : commands) {
    // Those without files explain themselves.
    if (command.most_operands > 1) lines += CommandExamples(command);
  }
  return lines;
}

std::string ProgramHelp(std::span<const Command> commands) {
  constexpr size_t kWidth = 12;
  std::string help =
      Cat(kProgramSummary, "\n\nUsage: mpcctl ", kProgramArguments, "\n\nCommands:\n");
  for (const Command& command : commands) help += HelpRow(command.name, command.summary, kWidth);
  return Cat(help, "\nExamples:\n", ProgramExamples(commands),
             "\nmpcctl COMMAND --help lists a command's flags; --version prints the version,\n"
             "and --man the man page.\n");
}

std::string CommandHelp(const Command& command) {
  std::string help = Cat(command.summary, ".\n\nUsage: ", Usage(command), "\n");
  if (!command.details.empty()) help += Cat("\n", command.details);
  for (const FlagGroup& group : command.groups) {
    help += Cat("\n", group.title, ":\n");
    for (const Flag* flag : group.flags) help += FlagHelp(*flag);
  }
  return Cat(help, "\nExamples:\n", CommandExamples(command));
}

}  // namespace mpcmatch
