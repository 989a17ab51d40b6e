#include "mpcctl/commands/connect.h"

#include "mpcctl/commands/signals.h"
#include "mpcctl/output/output.h"

namespace mpcmatch {
namespace {

std::shared_ptr<Client>& ClientOfProcess() {
  static auto& client = *new std::shared_ptr<Client>;
  return client;
}

std::string NamedCoordinator(const Arguments& arguments) {
  return arguments.Has(flag::kCoordinator) ? arguments.Text(flag::kCoordinator)
                                           : EnvironmentVariable("MPC_COORDINATOR");
}

}  // namespace

bool NamesCoordinator(const Arguments& arguments) { return !NamedCoordinator(arguments).empty(); }

absl::StatusOr<ClientOptions> ReadClientOptions(const Arguments& arguments) {
  ClientOptions options = {.access = {.token_file = arguments.Text(flag::kTokenFile),
                                      .tls_cert = arguments.Text(flag::kTlsCert),
                                      .tls_key = arguments.Text(flag::kTlsKey),
                                      .tls_ca = arguments.Text(flag::kTlsCa)},
                           .silence_grpc = true,
                           .load_route = static_cast<LoadRoute>(arguments.Choice(flag::kRoute))};
  // With the deadline, the cluster stops the work even if this host vanishes.
  MPC_ASSIGN_OR_RETURN(options.timeout, arguments.Time(flag::kTimeout));
  return options;
}

absl::StatusOr<std::shared_ptr<Client>> Connect(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(ClientOptions options, ReadClientOptions(arguments));
  options.access.token = EnvironmentVariable("MPC_TOKEN");
  if (NamesCoordinator(arguments)) options.address = NamedCoordinator(arguments);
  MPC_ASSIGN_OR_RETURN(ClientOfProcess(), Client::Create(options));
  return ClientOfProcess();
}

bool HasConnected() { return ClientOfProcess() != nullptr; }

absl::Status StartTimeout(const Arguments& arguments) {
  MPC_ASSIGN_OR_RETURN(const auto timeout, arguments.Time(flag::kTimeout));
  if (timeout) ExitAfter(*timeout);
  return absl::OkStatus();
}

}  // namespace mpcmatch
