#include "worker/server/worker_daemon.h"

#include "common/daemon/process.h"
#include "common/daemon/server.h"
#include "common/wire/protocol.h"
#include "worker/server/blocks_service.h"
#include "worker/server/registration.h"
#include "worker/server/worker_service.h"

namespace mpcmatch {
namespace {

// Checks one block a second in turn, to find damage in copies that no search reads.
class Scrubber {
 public:
  explicit Scrubber(DiskStore& store)
      : chore_(absl::Seconds(1), [this, &store](Cancellation&) {
          std::optional<BlockKey> next = store.BlockAfter(last_);
          if (!next) next = store.BlockAfter({});
          if (next) store.Verify(last_ = *next).IgnoreError();
        }) {}

 private:
  BlockKey last_;
  Periodic chore_;
};

std::vector<Metric> WorkerMetrics(const DiskStore& store, JobRunner& runner,
                                  const WorkerService& service, size_t unknown_texts) {
  return {
      {"mpc_worker_blocks", "Blocks held.", store.Blocks().size()},
      {"mpc_worker_damaged_blocks", "Blocks that wait for repair.", store.Damaged().size()},
      {"mpc_worker_unknown_texts", "Texts that are kept, though not in the catalog.",
       unknown_texts},
      {"mpc_worker_jobs", "Jobs running here.", runner.running_jobs()},
      {"mpc_worker_memory_used_bytes", "Working memory in use.", runner.memory().used()},
      {"mpc_worker_memory_limit_bytes", "The limit on it.", runner.memory().limit()},
      {"mpc_worker_peer_bytes_total", "Round data received from peers.", service.peer_bytes()},
  };
}

}  // namespace

absl::Status RunWorker(const WorkerFlags& flags) {
  const absl::StatusOr<Address> coordinator = Address::Parse(flags.coordinator);
  MPC_RETURN_IF_ERROR(Annotate(coordinator.status(), "--coordinator"));
  if (!flags.advertise.empty()) {
    MPC_RETURN_IF_ERROR(Annotate(Address::Parse(flags.advertise).status(), "--advertise"));
  }
  MPC_ASSIGN_OR_RETURN(const Secrets secrets, CheckListeners(flags.common));
  MPC_ASSIGN_OR_RETURN(const DataDir directory, DataDir::Open(flags.common.data_dir, kWorkerData));
  // Blocks of format 1 stay as they are, beside new ones that an older release could not read.
  MPC_RETURN_IF_ERROR(directory.Stamp());
  MPC_ASSIGN_OR_RETURN(const auto store, DiskStore::Create(directory.PathOf("blocks")));
  cluster::WorkerHello hello;
  MPC_RETURN_IF_ERROR(LoadIdentity(directory, hello));

  const Dialer dialer(secrets, Dialer::Role::kDaemon);
  GrpcPeers peers(dialer, coordinator->host);
  JobRunner runner({flags.threads, flags.memory_limit, directory.path()}, *store, peers);
  std::atomic<size_t> unknown_texts = 0;
  Gate gate(secrets.token);
  Leases leases;
  WorkerService service(gate, *store, leases, runner, peers, hello.identity());
  BlocksService blocks(gate, *store, leases, hello.identity());
  MPC_ASSIGN_OR_RETURN(
      const auto server,
      Server::Start(flags.common, secrets, gate,
                    {{cluster::Worker::service_full_name(), &service},
                     {load::Blocks::service_full_name(), &blocks}},
                    [&] { return WorkerMetrics(*store, runner, service, unknown_texts); }));

  hello.set_protocol(kProtocolVersion);
  hello.set_address(flags.advertise.empty() ? server->address().ToString() : flags.advertise);
  hello.set_threads(flags.threads);
  hello.set_memory_limit(flags.memory_limit);
  Cancellation refusal;
  const Registration registration(
      flags.coordinator, hello,
      {dialer, directory, *store, runner.memory(), refusal, unknown_texts});
  const Periodic sweeper(absl::Milliseconds(100), [&](Cancellation&) { store->Sweep(); });
  const Scrubber scrubber(*store);
  return AwaitShutdown(refusal);
}

}  // namespace mpcmatch
