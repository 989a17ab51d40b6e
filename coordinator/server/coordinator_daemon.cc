#include "coordinator/server/coordinator_daemon.h"

#include <unistd.h>

#include <array>
#include <climits>

#include "common/base/log.h"
#include "common/base/mapping_faults.h"
#include "common/daemon/data_dir.h"
#include "common/daemon/process.h"
#include "common/daemon/server.h"
#include "coordinator/catalog/schema.h"
#include "coordinator/server/coordinator.h"
#include "coordinator/server/metrics.h"
#include "coordinator/web/site.h"

namespace mpcmatch {
namespace {

constexpr char kCatalogFile[] = "catalog.sqlite";
// Says where the catalog has been copied to.
constexpr char kMovedFile[] = "catalog.moved";

absl::StatusOr<AccessList> ReadAccessList(const std::string& path, const Secrets& secrets) {
  if (path.empty()) return AccessList();
  if (secrets.token.empty()) {
    return absl::FailedPreconditionError(
        "--access needs the cluster's own token as well; set MPC_TOKEN, or give --token-file");
  }
  absl::StatusOr<AccessList> list = AccessList::Load(path);
  return list.ok() ? list : Annotate(list.status(), "--access");
}

void ReloadAccessList(const std::string& path, const Secrets& secrets, Gate& gate) {
  absl::StatusOr<AccessList> list = ReadAccessList(path, secrets);
  if (!list.ok()) return LogWarning(list.status().message(), "; the earlier tokens stay in force");
  const size_t tokens = list->size();
  gate.SetAccessList(*std::move(list));
  LogInfo("read ", path, " again; tokens: ", tokens);
}

absl::StatusOr<std::string> NameOfCoordinator(const std::string& listen) {
  MPC_ASSIGN_OR_RETURN(Address address, Address::Parse(listen));
  std::array<char, HOST_NAME_MAX + 1> host{};
  if (address.IsWildcard() && gethostname(host.data(), HOST_NAME_MAX) == 0)
    address.host = host.data();
  return address.ToString();
}

absl::Status CopyCatalogToPostgres(const CoordinatorFlags& flags) {
  MPC_ASSIGN_OR_RETURN(const auto target, OpenPostgres(flags.copy_url, absl::Minutes(1)));
  const std::string path = Cat(flags.common.data_dir, "/", kCatalogFile);
  if (access(path.c_str(), F_OK) != 0) return ErrnoError(errno, path);
  // Its lock shows that no coordinator is changing the catalog.
  MPC_ASSIGN_OR_RETURN(const DataDir directory,
                       DataDir::Open(flags.common.data_dir, kCoordinatorData));
  MPC_ASSIGN_OR_RETURN(const auto source, OpenSqlite(path));
  MPC_RETURN_IF_ERROR(PrepareCatalog(*target));
  MPC_RETURN_IF_ERROR(PrepareCatalog(*source));
  MPC_RETURN_IF_ERROR(directory.Stamp());
  MPC_RETURN_IF_ERROR(CopyCatalog(*source, *target));
  MPC_RETURN_IF_ERROR(directory.WriteAtomically(kMovedFile, target->name()));
  LogInfo("copied ", path, " to ", target->name(), "; from now on, give --catalog");
  return absl::OkStatus();
}

// The workers would follow a coordinator on the old copy, whose merges would destroy blocks that
// the other catalog relies on.
absl::Status CheckCatalogHasNotMoved(const DataDir& directory) {
  const absl::StatusOr<std::string> target = ReadFile(directory.PathOf(kMovedFile));
  if (!target.ok()) return absl::OkStatus();
  return absl::FailedPreconditionError(Cat(
      "the catalog has moved to ", *target,
      "; give --catalog, or if that has never been used, delete ", directory.PathOf(kMovedFile)));
}

}  // namespace

absl::Status RunCoordinator(const CoordinatorFlags& flags) {
  if (!flags.copy_url.empty()) return CopyCatalogToPostgres(flags);
  // It maps only the temporary files of large patterns, and searches watch for their faults.
  GuardEveryMapping();
  MPC_ASSIGN_OR_RETURN(const Secrets secrets, CheckListeners(flags.common));
  MPC_ASSIGN_OR_RETURN(const auto make_site,
                       PrepareSite(flags.common.http_listen, flags.http_hosts, secrets.tls()));
  MPC_ASSIGN_OR_RETURN(AccessList access_list, ReadAccessList(flags.access_file, secrets));
  MPC_ASSIGN_OR_RETURN(const std::string name, NameOfCoordinator(flags.common.listen));
  MPC_ASSIGN_OR_RETURN(const DataDir directory,
                       DataDir::Open(flags.common.data_dir, kCoordinatorData));
  if (flags.catalog_url.empty()) MPC_RETURN_IF_ERROR(CheckCatalogHasNotMoved(directory));
  const auto connect = [&](absl::Duration timeout) {
    return flags.catalog_url.empty() ? OpenSqlite(directory.PathOf(kCatalogFile))
                                     : OpenPostgres(flags.catalog_url, timeout);
  };
  Coordinator coordinator(secrets, connect,
                          {.limits = {flags.max_jobs, flags.max_queue},
                           .repair_after = absl::Seconds(flags.repair_after_seconds),
                           .spool_folder = directory.path()});
  Gate& gate = coordinator.gate;
  gate.SetAccessList(std::move(access_list));
  MPC_RETURN_IF_ERROR(coordinator.leadership.Start(name));
  if (flags.catalog_url.empty()) MPC_RETURN_IF_ERROR(directory.Stamp());
  MPC_ASSIGN_OR_RETURN(const auto server,
                       Server::Start(
                           flags.common, secrets, gate,
                           {{v1::MpcMatch::service_full_name(), &coordinator.api},
                            {load::Leases::service_full_name(), &coordinator.leases},
                            {cluster::Membership::service_full_name(), &coordinator.membership}},
                           [&] { return CoordinatorMetrics(coordinator.leadership); }, make_site));
  const Cancellation& failure = coordinator.leadership.failure();
  if (flags.access_file.empty()) return AwaitShutdown(failure);
  return AwaitShutdown(failure, [&] { ReloadAccessList(flags.access_file, secrets, gate); });
}

}  // namespace mpcmatch
