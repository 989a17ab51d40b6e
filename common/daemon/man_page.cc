#include "common/daemon/man_page.h"

#include <vector>

#include <CLI/CLI.hpp>
#include <absl/strings/match.h>
#include <absl/strings/str_join.h>

#include "common/man/man_page.h"

namespace mpcmatch {
namespace {

void AddOptionEntry(const CLI::Option& option, ManPage& page) {
  std::vector<std::string> spellings;
  for (const std::string& letter : option.get_snames()) spellings.push_back(Cat("-", letter));
  for (const std::string& name : option.get_lnames()) spellings.push_back(Cat("--", name));
  const bool has_value = option.get_items_expected_max() > 0;
  std::string meaning = option.get_description();
  if (has_value && !option.get_default_str().empty() && !absl::StrContains(meaning, "by default")) {
    meaning += Cat(" (default ", option.get_default_str(), ")");
  }
  page.AddEntry(absl::StrJoin(spellings, ", "), has_value ? option.get_type_name() : "", meaning);
}

}  // namespace

std::string DaemonManPage(const DaemonProgram& program, const CLI::App& app) {
  ManPage page(program.name, program.summary, "[flags]");
  page.AddSection("DESCRIPTION");
  page.AddText(Cat(program.summary,
                   "\nIt stays in the foreground, logs to standard error, and stops on SIGTERM."));
  page.AddSection("OPTIONS");
  for (const CLI::Option* option : app.get_options()) AddOptionEntry(*option, page);
  page.AddSection("EXIT STATUS");
  page.AddText("0 after an orderly stop, and 2 after an error.");
  page.AddSection("EXAMPLES");
  page.AddText(program.examples);
  std::vector<std::string> other_pages = {"mpcctl", "mpc-coordinator", "mpc-worker"};
  std::erase(other_pages, program.name);
  return page.Finish(other_pages);
}

}  // namespace mpcmatch
