#include "worker/server/worker_daemon.h"

#include "common/daemon/process.h"
#include "common/daemon/server.h"
#include "common/rpc/coordinator_list.h"
#include "worker/server/worker.h"

namespace mpcmatch {
namespace {

std::vector<Metric> WorkerMetrics(Worker& worker) {
  const DiskStore& store = worker.store();
  JobRunner& runner = worker.runner();
  return {
      {"mpc_worker_blocks", "Blocks held.", store.Blocks().size()},
      {"mpc_worker_damaged_blocks", "Blocks that wait for repair.", store.Damaged().size()},
      {"mpc_worker_unknown_texts", "Texts that are kept, though not in the catalog.",
       worker.standing().unknown_texts},
      {"mpc_worker_jobs", "Jobs running here.", runner.running_jobs()},
      {"mpc_worker_memory_used_bytes", "Working memory in use.", runner.memory().used()},
      {"mpc_worker_memory_limit_bytes", "The limit on it.", runner.memory().limit()},
      {"mpc_worker_peer_bytes_total", "Round data received from peers.",
       worker.service().peer_bytes()},
  };
}

}  // namespace

absl::Status RunWorker(const WorkerFlags& flags) {
  const auto coordinators = ParseCoordinatorList(flags.coordinator);
  MPC_RETURN_IF_ERROR(Annotate(coordinators.status(), "--coordinator"));
  if (!flags.advertise.empty()) {
    MPC_RETURN_IF_ERROR(Annotate(Address::Parse(flags.advertise).status(), "--advertise"));
  }
  MPC_ASSIGN_OR_RETURN(const Secrets secrets, CheckListeners(flags.common));
  MPC_ASSIGN_OR_RETURN(const auto worker,
                       Worker::Open(secrets, {flags.common.data_dir, *coordinators, flags.threads,
                                              flags.memory_limit}));
  MPC_ASSIGN_OR_RETURN(
      const auto server,
      Server::Start(flags.common, secrets, worker->gate(),
                    {{cluster::Worker::service_full_name(), &worker->service()},
                     {load::Blocks::service_full_name(), &worker->blocks_service()}},
                    [&] { return WorkerMetrics(*worker); }));
  const Worker::Membership membership =
      worker->Join(flags.advertise.empty() ? server->address().ToString() : flags.advertise);
  return AwaitShutdown(worker->standing().refusal);
}

}  // namespace mpcmatch
