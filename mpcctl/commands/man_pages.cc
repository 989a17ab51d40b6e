#include "mpcctl/commands/man_pages.h"

#include <vector>

#include "common/man/man_page.h"
#include "mpcctl/commands/help.h"

namespace mpcmatch {

std::string ProgramManPage(std::span<const Command> commands) {
  ManPage page("mpcctl", kProgramSummary, kProgramArguments);
  page.AddSection("DESCRIPTION");
  page.AddText(Cat(kProgramSummary, R"(

mpcctl submit searches files by itself. To search the same text often, or more of it than one
machine can, store it as a dataset on a cluster of one mpc-coordinator and any number of mpc-worker.

Flags come after the command, and -- ends them. The flags of each command are on its own page, such
as mpcctl-submit(1).)"));
  page.AddSection("COMMANDS");
  std::vector<std::string> other_pages;
  for (const Command& command : commands) {
    page.AddEntry(command.name, command.operands, command.summary);
    other_pages.push_back(Cat("mpcctl-", command.name));
  }
  page.AddSection("EXIT STATUS");
  page.AddEntry("0", "", "A match was found, or the command succeeded.");
  page.AddEntry("1", "", "The search was complete and found nothing.");
  page.AddEntry("2", "", "An error. Any rows already printed are only a part of the answer.");
  page.AddSection("ENVIRONMENT");
  page.AddEntry("MPC_COORDINATOR", "", "The cluster, as HOST:PORT, unless --coordinator is given.");
  page.AddEntry("MPC_TOKEN", "", "The token for that cluster, unless --token-file is given.");
  page.AddEntry("NO_COLOR", "", "If it is set, only --color always colours a match.");
  page.AddEntry("TMPDIR", "", "Where a huge record or list of patterns is kept during a search.");
  page.AddSection("EXAMPLES");
  page.AddText(ProgramExamples(commands));
  other_pages.insert(other_pages.end(), {"mpc-coordinator", "mpc-worker"});
  return page.Finish(other_pages);
}

std::string CommandManPage(const Command& command) {
  ManPage page(Cat("mpcctl ", command.name), command.summary, ArgumentsOf(command));
  page.AddSection("DESCRIPTION");
  page.AddText(Cat(command.summary, ".\n", command.details.empty() ? "" : "\n", command.details));
  page.AddSection("OPTIONS");
  for (const FlagGroup& group : command.groups) {
    page.AddSubsection(group.title);
    for (const Flag* flag : group.flags)
      page.AddEntry(flag->BothSpellings(), flag->value, flag->help);
  }
  page.AddSection("EXAMPLES");
  page.AddText(CommandExamples(command));
  return page.Finish({"mpcctl"});
}

}  // namespace mpcmatch
