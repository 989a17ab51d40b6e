#include "mpcctl/commands/commands.h"

#include <algorithm>
#include <limits>

#include "common/base/suggest.h"
#include "mpcctl/commands/cluster_commands.h"
#include "mpcctl/commands/completion.h"
#include "mpcctl/commands/help.h"
#include "mpcctl/commands/man_pages.h"
#include "mpcctl/commands/submit.h"
#include "mpcctl/commands/token_command.h"
#include "mpcctl/output/output.h"
#include "mpcctl/output/warnings.h"

namespace mpcmatch {
namespace {

constexpr size_t kAnyNumber = std::numeric_limits<size_t>::max();

constexpr std::string_view kSubmitDetails =
    R"(A FILE may be a directory, compressed, or - for standard input, the default.
With -e or -f, every argument is a FILE, and each row names its pattern.
Without a coordinator, files are searched inside this process.
The exit status is 0 for a match, 1 for none and 2 for an error.

Patterns (quote them for the shell):
  ?      any one byte           [a-z] [^ab]   one byte of a set
  x+     one or more of x       x{3} ?{2,9}   so many copies
  *      any bytes, or none     \xHH \t \?    that byte
)";

absl::StatusOr<ExitStatus> PrintAndSucceed(std::string_view text) {
  MPC_RETURN_IF_ERROR(PrintResult(text));
  return ExitStatus::kSuccess;
}

absl::StatusOr<ExitStatus> RunCompletion(const Arguments& arguments) {
  const std::string shell = arguments.operands().empty() ? "bash" : arguments.operands().front();
  MPC_ASSIGN_OR_RETURN(const std::string script, CompletionScript(shell, Commands()));
  return PrintAndSucceed(script);
}

FlagGroup ClusterFlags() {
  return {"Cluster",
          {&flag::kCoordinator, &flag::kTokenFile, &flag::kTlsCa, &flag::kTlsCert, &flag::kTlsKey,
           &flag::kTimeout}};
}

Command SubmitCommand() {
  return {
      .name = "submit",
      .operands = "PATTERN [FILE...]",
      .most_operands = kAnyNumber,
      .summary = "Find every match of patterns in files or in a loaded dataset",
      .details = kSubmitDetails,
      .groups = {{"Pattern",
                  {&flag::kPattern, &flag::kPatternList, &flag::kFixed, &flag::kRegex, &flag::kHex,
                   &flag::kProsite, &flag::kIupac, &flag::kWord, &flag::kWholeRecord, &flag::kWide,
                   &flag::kIgnoreCase, &flag::kCaseSensitive, &flag::kStrand, &flag::kPatternFile}},
                 {"Inexact matches, for patterns of one length",
                  {&flag::kMismatches, &flag::kEdits, &flag::kExactPrefix, &flag::kExactSuffix,
                   &flag::kCircular}},
                 {"Input",
                  {&flag::kDataset, &flag::kFormat, &flag::kEncoding, &flag::kNoDecompress,
                   &flag::kArchives, &flag::kInclude, &flag::kExclude, &flag::kRecursive,
                   &flag::kBlockSize}},
                 {"Results",
                  {&flag::kMatchOutput, &flag::kWithFile, &flag::kRecords, &flag::kFiles,
                   &flag::kInvert, &flag::kAfter, &flag::kBefore, &flag::kContext, &flag::kAll,
                   &flag::kNot, &flag::kCount, &flag::kCountBy, &flag::kQuiet, &flag::kLimit,
                   &flag::kNonOverlapping, &flag::kOverlapping, &flag::kTextLimit, &flag::kColor,
                   &flag::kNoWarnings}},
                 {"Plan", {&flag::kAlgorithm, &flag::kExplain, &flag::kStats, &flag::kStatsJson}},
                 {"Without a cluster", {&flag::kWorkers, &flag::kThreads, &flag::kMemoryLimit}},
                 ClusterFlags()},
      .examples = {"--records 'ERROR*disk' logs/",
                   "--iupac --strand both --output bed RGATCY genome.fa.gz",
                   "-f enzymes.tsv --iupac --count-by pattern genome.fa",
                   "-f guides.tsv --iupac --strand both --mismatches 3 --exact-suffix 3 genome.fa",
                   "--all -e ERROR -e disk --not retry logs/",
                   "-E -w '(GET|POST) /api/v[0-9]+' logs/",
                   "--hex '4D 5A [-] 50 45 00 00' disk.img", "--count GAATTC --dataset hg38"},
      .run = RunSubmit};
}

std::vector<Command> MakeCommands() {
  const FlagGroup listing = {"Results", {&flag::kListOutput}};
  std::vector<Command> commands = {
      SubmitCommand(),
      {.name = "load",
       .operands = "NAME [FILE...]",
       .least_operands = 1,
       .most_operands = kAnyNumber,
       .summary = "Store files on a cluster as a dataset",
       .details = "A FILE may be a directory, compressed, or - for standard input, the default.\n",
       .groups = {{"Dataset",
                   {&flag::kReplicas, &flag::kReplace, &flag::kAppend, &flag::kNoIndex,
                    &flag::kRoute, &flag::kBlockSize, &flag::kWithFile}},
                  {"Input",
                   {&flag::kFormat, &flag::kEncoding, &flag::kNoDecompress, &flag::kArchives,
                    &flag::kInclude, &flag::kExclude, &flag::kRecursive, &flag::kNoWarnings}},
                  listing,
                  ClusterFlags()},
       .examples = {"hg38 hg38.fa.gz", "logs /var/log/nginx --replicas 3 --replace",
                    "logs today.log --append"},
       .run = RunLoad},
      {.name = "datasets",
       .summary = "List the datasets",
       .groups = {listing, ClusterFlags()},
       .examples = {"--output json"},
       .run = RunDatasets},
      {.name = "drop",
       .operands = "DATASET",
       .least_operands = 1,
       .most_operands = 1,
       .summary = "Delete a dataset, or its old part",
       .groups = {{"Dataset", {&flag::kOlderThan}}, ClusterFlags()},
       .examples = {"hg38", "logs --older-than 30d"},
       .run = RunDrop},
      {.name = "jobs",
       .summary = "List the running, waiting and recent jobs",
       .groups = {listing, ClusterFlags()},
       .examples = {"--output json"},
       .run = RunJobs},
      {.name = "cancel",
       .operands = "ID",
       .least_operands = 1,
       .most_operands = 1,
       .summary = "Stop a job",
       .groups = {ClusterFlags()},
       .examples = {"17"},
       .run = RunCancel},
      {.name = "status",
       .summary = "Describe the cluster and its workers",
       .groups = {{"Results", {&flag::kWaitWorkers, &flag::kListOutput}}, ClusterFlags()},
       .examples = {"--wait-workers 3 --timeout 2m"},
       .run = RunStatus},
      {.name = "token",
       .operands = "NAME",
       .least_operands = 1,
       .most_operands = 1,
       .summary = "Make a token with rights on some datasets",
       .details = "It prints the token, and adds its hash to the file of --access. A coordinator\n"
                  "reads that file again on SIGHUP.\n",
       .groups = {{"Rights", {&flag::kAccess, &flag::kRead, &flag::kWrite}}},
       .examples = {"lab --access access.txt --read 'hg*' --write 'lab-*' > lab.token"},
       .run = RunToken},
      {.name = "completion",
       .operands = "[bash|zsh|fish]",
       .most_operands = 1,
       .summary = "Print a script that completes commands and flags in a shell",
       .details = "The default is bash. The Debian package installs all three scripts.\n",
       .examples = {"bash > ~/.local/share/bash-completion/completions/mpcctl",
                    "zsh > \"$fpath[1]/_mpcctl\"", "fish > ~/.config/fish/completions/mpcctl.fish"},
       .run = RunCompletion}};
  for (Command& command : commands)
    command.groups.push_back({"Help", {&flag::kHelp, &flag::kMan, &flag::kVersion}});
  return commands;
}

absl::StatusOr<const Command*> FindCommand(std::string_view word) {
  std::vector<std::string> names;
  for (const Command& command : Commands()) {
    if (command.name == word) return &command;
    names.emplace_back(command.name);
  }
  if (word.starts_with('-')) {
    return absl::InvalidArgumentError(Cat("expected a command before ", Quote(word),
                                          ", since flags follow it; see mpcctl --help"));
  }
  const std::optional<std::string> near = Nearest(word, names);
  return absl::InvalidArgumentError(
      Cat("unknown command ", Quote(word), "; ",
          near ? Cat("did you mean ", *near, "?")
               : "to search, write mpcctl submit PATTERN FILE, or see mpcctl --help"));
}

absl::Status CheckOperands(const Command& command, const std::vector<std::string>& operands) {
  if (operands.size() >= command.least_operands && operands.size() <= command.most_operands) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      Cat(operands.size() < command.least_operands
              ? "an argument is missing"
              : Cat("unexpected argument ", Quote(operands[command.most_operands])),
          "; write ", Usage(command)));
}

absl::StatusOr<ExitStatus> Dispatch(std::vector<std::string> words) {
  if (words.empty()) {
    return absl::InvalidArgumentError(
        "a command is missing; to search, write mpcctl submit PATTERN FILE, or see mpcctl --help");
  }
  const std::string version = Cat("mpcctl ", Version(), "\n");
  if (words[0] == "--version") return PrintAndSucceed(version);
  if (words[0] == "--man") return PrintAndSucceed(ProgramManPage(Commands()));
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    if (words.size() == 1) return PrintAndSucceed(ProgramHelp(Commands()));
    words = {words[1], "--help"};
  }
  MPC_ASSIGN_OR_RETURN(const Command* command, FindCommand(words[0]));
  words.erase(words.begin());
  MPC_ASSIGN_OR_RETURN(const Arguments arguments,
                       Arguments::Parse(std::move(words), command->Flags()));
  if (arguments.Has(flag::kHelp)) return PrintAndSucceed(CommandHelp(*command));
  if (arguments.Has(flag::kMan)) return PrintAndSucceed(CommandManPage(*command));
  if (arguments.Has(flag::kVersion)) return PrintAndSucceed(version);
  MPC_RETURN_IF_ERROR(CheckOperands(*command, arguments.operands()));
  if (arguments.Has(flag::kNoWarnings)) SilenceWarnings();
  return command->run(arguments);
}

}  // namespace

std::vector<const Flag*> Command::Flags() const {
  std::vector<const Flag*> all;
  for (const FlagGroup& group : groups)
    all.insert(all.end(), group.flags.begin(), group.flags.end());
  return all;
}

std::span<const Command> Commands() {
  static const std::vector<Command> commands = MakeCommands();
  return commands;
}

ExitStatus RunCommandLine(std::vector<std::string> words) {
  const absl::StatusOr<ExitStatus> result = Dispatch(std::move(words));
  if (result.ok()) return *result;
  if (IsClosedPipe(result.status())) return ExitStatus::kSuccess;
  PrintMessage(std::string(result.status().message()));
  return ExitStatus::kError;
}

}  // namespace mpcmatch
