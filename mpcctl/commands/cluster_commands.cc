#include "mpcctl/commands/cluster_commands.h"

#include <unistd.h>

#include <limits>
#include <thread>

#include "mpcctl/arguments/prepared_load.h"
#include "mpcctl/commands/connect.h"
#include "mpcctl/output/output.h"
#include "mpcctl/output/progress.h"
#include "mpcctl/output/reports.h"
#include "mpcctl/output/warnings.h"

namespace mpcmatch {
namespace {

// Long enough for containers to start, short enough to notice a script that hangs.
constexpr std::chrono::seconds kDefaultWorkerWait(60);
constexpr std::chrono::milliseconds kWorkerPollInterval(50);
constexpr uint64_t kMaxWorkerCount = std::numeric_limits<int32_t>::max();

absl::StatusOr<std::shared_ptr<Client>> ConnectWithTimeout(const Arguments& arguments) {
  MPC_RETURN_IF_ERROR(StartTimeout(arguments));
  return Connect(arguments);
}

absl::StatusOr<ExitStatus> SucceedIfOk(const absl::Status& status) {
  if (!status.ok()) return status;
  return ExitStatus::kSuccess;
}

template <typename Message>
absl::StatusOr<ExitStatus> PrintReport(const absl::StatusOr<Message>& message,
                                       std::string (*report)(const Message&, ReportFormat),
                                       const Arguments& arguments) {
  if (!message.ok()) return message.status();
  const auto format = static_cast<ReportFormat>(arguments.Choice(flag::kListOutput));
  return SucceedIfOk(PrintResult(report(*message, format)));
}

absl::StatusOr<v1::ClusterStatus> WaitForWorkers(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(const int wanted, arguments.Number(flag::kWaitWorkers, 0, kMaxWorkerCount));
  MPC_ASSIGN_OR_RETURN(const auto timeout, arguments.Time(flag::kTimeout));
  MPC_ASSIGN_OR_RETURN(const auto client, Connect(arguments));
  const auto deadline = std::chrono::steady_clock::now() + timeout.value_or(kDefaultWorkerWait);
  while (true) {
    absl::StatusOr<v1::ClusterStatus> cluster = client->GetStatus();
    const bool may_change = cluster.ok() ? CountWorkersUp(*cluster) < wanted
                                         : absl::IsUnavailable(cluster.status()) ||
                                               absl::IsDeadlineExceeded(cluster.status());
    if (!may_change) return cluster;
    if (std::chrono::steady_clock::now() >= deadline) {
      if (!cluster.ok()) return Annotate(cluster.status(), "timed out");
      return absl::DeadlineExceededError(Cat("timed out with ", CountWorkersUp(*cluster), " of ",
                                             Plural(wanted, "worker"),
                                             " up; start the others, or give a longer --timeout"));
    }
    std::this_thread::sleep_for(kWorkerPollInterval);
  }
}

}  // namespace

absl::StatusOr<ExitStatus> RunLoad(const Arguments& arguments) {
  const std::vector<std::string>& operands = arguments.operands();
  if (operands.size() == 1 && isatty(STDIN_FILENO) == 1) {
    return absl::InvalidArgumentError("nothing to load; write mpcctl load NAME FILE...");
  }
  MPC_ASSIGN_OR_RETURN(const auto client, ConnectWithTimeout(arguments));
  MPC_ASSIGN_OR_RETURN(PreparedLoad load, PreparedLoad::Open(arguments));
  const v1::LoadHeader& header = load.header;
  TextSource& source = load.source;

  ProgressBar bar;
  if (source.typed) bar.Disable();
  bar.Start(source.inputs.size());
  const InputCallbacks callbacks{
      .on_warning = PrintWarning,
      .on_progress = [&bar](uint64_t consumed, uint64_t) { bar.Update("loading", consumed); }};
  const absl::StatusOr<v1::Dataset> dataset = client->Load(
      header, [&](TextSink& sink) { return source.inputs.ReadAsOneText(sink, callbacks); });
  bar.Disable();
  if (const auto warning = dataset.ok() ? WarnOfMissingReplicas(*dataset) : std::nullopt) {
    PrintWarning(*warning);
  }
  return PrintReport(dataset, header.append() ? ReportAppended : ReportLoaded, arguments);
}

absl::StatusOr<ExitStatus> RunDatasets(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(const auto client, ConnectWithTimeout(arguments));
  return PrintReport(client->ListDatasets(), ReportDatasets, arguments);
}

absl::StatusOr<ExitStatus> RunDrop(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(const auto age, arguments.Age(flag::kOlderThan));
  MPC_ASSIGN_OR_RETURN(const auto client, ConnectWithTimeout(arguments));
  const std::string name = Escape(arguments.operands().front());
  return SucceedIfOk(age ? client->DropOlder(name, *age).status() : client->Drop(name));
}

absl::StatusOr<ExitStatus> RunJobs(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(const auto client, ConnectWithTimeout(arguments));
  return PrintReport(client->ListJobs(), ReportJobs, arguments);
}

absl::StatusOr<ExitStatus> RunCancel(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(const uint64_t id, ParseNumber("the job's ID", arguments.operands().front(),
                                                      1, std::numeric_limits<uint64_t>::max()));
  MPC_ASSIGN_OR_RETURN(const auto client, ConnectWithTimeout(arguments));
  return SucceedIfOk(client->Cancel(id));
}

absl::StatusOr<ExitStatus> RunStatus(const Arguments& arguments) {
  if (arguments.Has(flag::kWaitWorkers)) {
    return PrintReport(WaitForWorkers(arguments), ReportCluster, arguments);
  }
  MPC_ASSIGN_OR_RETURN(const auto client, ConnectWithTimeout(arguments));
  return PrintReport(client->GetStatus(), ReportCluster, arguments);
}

}  // namespace mpcmatch
