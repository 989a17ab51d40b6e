#include "coordinator/server/coordinator_daemon.h"

#include "common/base/log.h"
#include "common/daemon/data_dir.h"
#include "common/daemon/process.h"
#include "common/daemon/server.h"
#include "coordinator/server/api_service.h"
#include "coordinator/server/lease_service.h"
#include "coordinator/server/membership_service.h"
#include "coordinator/server/overview.h"
#include "coordinator/server/repairer.h"

namespace mpcmatch {
namespace {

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

}  // namespace

absl::Status RunCoordinator(const CoordinatorFlags& flags) {
  MPC_ASSIGN_OR_RETURN(const Secrets secrets, CheckListeners(flags.common));
  MPC_ASSIGN_OR_RETURN(AccessList access_list, ReadAccessList(flags.access_file, secrets));
  MPC_ASSIGN_OR_RETURN(const DataDir directory,
                       DataDir::Open(flags.common.data_dir, kCoordinatorData));
  MPC_ASSIGN_OR_RETURN(const auto catalog, Catalog::Open(directory.PathOf("catalog.sqlite")));
  MPC_RETURN_IF_ERROR(directory.Stamp());
  MPC_ASSIGN_OR_RETURN(const std::vector<WorkerRecord> workers, catalog->Workers());
  MPC_ASSIGN_OR_RETURN(std::vector<Dataset> stored, catalog->Datasets());
  MPC_ASSIGN_OR_RETURN(const std::vector<TextId> tombstones, catalog->Tombstones());

  const Dialer dialer(secrets, Dialer::Role::kDaemon);
  Roster roster(*catalog, dialer, workers);
  Texts texts(*catalog, stored, tombstones);
  Datasets datasets(*catalog, texts, std::move(stored));
  JobTable jobs({flags.max_jobs, flags.max_queue});
  const Repairer repairer(*catalog, datasets, roster, absl::Seconds(flags.repair_after_seconds));
  DaemonCluster joined(roster, texts, directory.path());
  Rewriter rewriter(joined, datasets);
  Gate gate(secrets.token);
  gate.SetAccessList(std::move(access_list));
  ApiService api(gate, joined, datasets, rewriter, jobs);
  LeaseService leases(gate, joined, datasets);
  MembershipService membership(gate, catalog->cluster(), roster, datasets, texts);
  MPC_ASSIGN_OR_RETURN(const auto server,
                       Server::Start(flags.common, secrets, gate,
                                     {{v1::MpcMatch::service_full_name(), &api},
                                      {load::Leases::service_full_name(), &leases},
                                      {cluster::Membership::service_full_name(), &membership}},
                                     [&] {
                                       return CoordinatorMetrics(roster, datasets, jobs,
                                                                 repairer.copied_blocks(),
                                                                 rewriter.merges());
                                     }));
  if (flags.access_file.empty()) return AwaitShutdown(Cancellation());
  return AwaitShutdown(Cancellation(), [&] { ReloadAccessList(flags.access_file, secrets, gate); });
}

}  // namespace mpcmatch
