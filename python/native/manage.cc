#include <limits>

#include "mpcctl/output/escape.h"
#include "mpcctl/output/reports.h"
#include "python/native/work.h"

namespace mpcmatch::python {
namespace {

template <typename Message>
absl::StatusOr<std::string> AsJson(const absl::StatusOr<Message>& message,
                                   std::string (*report)(const Message&, ReportFormat)) {
  if (!message.ok()) return message.status();
  return report(*message, ReportFormat::kJson);
}

absl::Status Drop(const Arguments& arguments, Client& client) {
  MPC_ASSIGN_OR_RETURN(const auto age, arguments.Age(flag::kOlderThan));
  const std::string name = Escape(arguments.operands().at(0));
  return age ? client.DropOlder(name, *age).status() : client.Drop(name);
}

absl::Status CancelJob(const Arguments& arguments, Client& client) {
  MPC_ASSIGN_OR_RETURN(const uint64_t id, ParseNumber("job_id", arguments.operands().at(0), 1,
                                                      std::numeric_limits<uint64_t>::max()));
  return client.Cancel(id);
}

}  // namespace

absl::StatusOr<std::string> Manage(const std::string& command, const Arguments& arguments,
                                   Client& client) {
  if (command == "datasets") return AsJson(client.ListDatasets(), ReportDatasets);
  if (command == "jobs") return AsJson(client.ListJobs(), ReportJobs);
  if (command == "status") return AsJson(client.GetStatus(), ReportCluster);
  if (command != "drop" && command != "cancel") return absl::UnimplementedError(command);
  MPC_RETURN_IF_ERROR(command == "drop" ? Drop(arguments, client) : CancelJob(arguments, client));
  return "";
}

}  // namespace mpcmatch::python
