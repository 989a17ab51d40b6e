#include "mpcctl/help.h"

#include <absl/strings/str_join.h>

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
  const std::string letter = flag.letter == 0 ? "" : Cat("-", std::string(1, flag.letter), ", ");
  return HelpRow(Cat(letter, flag.Spelling(), flag.value.empty() ? "" : " ", flag.value), flag.help,
                 kWidth);
}

std::string ExampleLine(const Command& command, std::string_view example) {
  return Cat("  mpcctl ", command.name, " ", example, "\n");
}

// Shell code that sets `words` to what may stand for `value`, or asks for file names.
std::string OfferFor(std::string_view value) {
  if (value == "DATASET") return "words=$(_mpcctl_datasets)";
  return value.ends_with("FILE") || value.ends_with("[FILE...]") ? "files=yes" : ":";
}

std::string CommandCompletion(const Command& command) {
  std::string cases;
  std::vector<std::string> spellings;
  for (const Flag* flag : command.Flags()) {
    spellings.push_back(flag->Spelling());
    if (flag->value.empty()) continue;
    const std::string choices = absl::StrJoin(flag->Choices(), " ");
    const std::string letter =
        flag->letter == 0 ? "" : Cat(" | ", command.name, ",-", std::string(1, flag->letter), ",*");
    cases += Cat("    ", command.name, ",", flag->Spelling(), ",*", letter, ") ",
                 choices.empty() ? OfferFor(flag->value) : Cat("words='", choices, "'"), " ;;\n");
  }
  return Cat(cases, "    ", command.name, ",*,-*) words='", absl::StrJoin(spellings, " "), "' ;;\n",
             "    ", command.name, ",*) ", OfferFor(command.operands), " ;;\n");
}

constexpr std::string_view kCompletionHead = R"(# shellcheck shell=bash
_mpcctl_datasets() {
  "${COMP_WORDS[0]}" datasets --timeout 1 2>/dev/null | awk 'NR > 1 { print $1 }'
}

_mpcctl() {
  local command=${COMP_WORDS[1]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local current=${COMP_WORDS[COMP_CWORD]} words='' files=''
  # Bash makes three words of --flag=value.
  if [[ $current == = ]]; then
    current=''
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  if ((COMP_CWORD == 1)); then command=''; fi
  case "$command,$previous,$current" in
)";

constexpr std::string_view kCompletionTail = R"(  esac
  if [[ $files ]]; then compopt -o default 2>/dev/null; fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -F _mpcctl mpcctl
)";

}  // namespace

std::string Usage(const Command& command) {
  return Cat("mpcctl ", command.name, " [flags]", command.operands.empty() ? "" : " ",
             command.operands);
}

std::string ProgramHelp(std::span<const Command> commands) {
  constexpr size_t kWidth = 12;
  std::string help =
      "Finds every match of a wildcard pattern, on one machine or on a cluster.\n\n"
      "Usage: mpcctl COMMAND [flags] [ARGUMENT...]\n\nCommands:\n";
  for (const Command& command : commands) help += HelpRow(command.name, command.summary, kWidth);
  help += "\nExamples:\n";
  for (const Command& command : commands) {
    if (command.most_operands <= 1) continue;  // Those without files explain themselves.
    for (const std::string_view example : command.examples) help += ExampleLine(command, example);
  }
  return help + "\nmpcctl COMMAND --help lists a command's flags; --version prints the version.\n";
}

std::string CommandHelp(const Command& command) {
  std::string help = Cat(command.summary, ".\n\nUsage: ", Usage(command), "\n");
  if (!command.details.empty()) help += Cat("\n", command.details);
  for (const FlagGroup& group : command.groups) {
    help += Cat("\n", group.title, ":\n");
    for (const Flag* flag : group.flags) help += FlagHelp(*flag);
  }
  help += "\nExamples:\n";
  for (const std::string_view example : command.examples) help += ExampleLine(command, example);
  return help;
}

std::string BashCompletion(std::span<const Command> commands) {
  std::string names;
  std::string cases;
  for (const Command& command : commands) {
    names += Cat(command.name, " ");
    cases += CommandCompletion(command);
  }
  return Cat(kCompletionHead, "    ,*) words='", names, "--help --version' ;;\n", cases,
             kCompletionTail);
}

}  // namespace mpcmatch
