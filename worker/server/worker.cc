#include "worker/server/worker.h"

#include <optional>
#include <utility>

#include "common/wire/protocol.h"

namespace mpcmatch {

absl::StatusOr<std::unique_ptr<Worker>> Worker::Open(const Secrets& secrets, Options options) {
  MPC_ASSIGN_OR_RETURN(DataDir directory, DataDir::Open(options.data_dir, kWorkerData));
  // Blocks of format 1 stay as they are, beside new ones that an older release could not read.
  MPC_RETURN_IF_ERROR(directory.Stamp());
  Stored stored{.directory = std::make_unique<DataDir>(std::move(directory))};
  MPC_ASSIGN_OR_RETURN(stored.store, DiskStore::Create(stored.directory->PathOf("blocks")));
  MPC_ASSIGN_OR_RETURN(stored.identity, Identity::Open(*stored.directory));
  MPC_ASSIGN_OR_RETURN(stored.fence, Fence::Open(*stored.directory));
  return std::make_unique<Worker>(secrets, std::move(options), std::move(stored));
}

Worker::Worker(const Secrets& secrets, Options options, Stored stored)
    : options_(std::move(options)),
      stored_(std::move(stored)),
      dialer_(secrets, Dialer::Role::kDaemon),
      peers_(dialer_, options_.coordinators.front().host),
      runner_({options_.threads, options_.memory_limit, stored_.directory->path()}, *stored_.store,
              peers_),
      gate_(secrets.token),
      worker_gate_(gate_, *stored_.fence, stored_.identity->worker()),
      service_(worker_gate_, *stored_.store, leases_, runner_, peers_),
      blocks_service_(worker_gate_, *stored_.store, leases_),
      sweeper_(absl::Milliseconds(100), [this](Cancellation&) { stored_.store->Sweep(); }),
      scrubber_(absl::Seconds(1), [this](Cancellation&) { ScrubNextBlock(); }) {}

Worker::Membership Worker::Join(const std::string& address) {
  cluster::WorkerHello hello;
  hello.set_protocol(kProtocolVersion);
  hello.set_address(address);
  hello.set_threads(options_.threads);
  hello.set_memory_limit(options_.memory_limit);
  const Registration::Context context{peers_,         *stored_.identity, *stored_.fence,
                                      *stored_.store, runner_.memory(),  standing_};
  Membership membership;
  for (const Address& coordinator : options_.coordinators) {
    membership.emplace_back(coordinator, hello, context);
  }
  return membership;
}

// Checks the blocks in turn, to find damage in copies that no search reads.
void Worker::ScrubNextBlock() {
  std::optional<BlockKey> next = stored_.store->BlockAfter(last_scrubbed_);
  if (!next) next = stored_.store->BlockAfter({});
  if (next) stored_.store->Verify(last_scrubbed_ = *next).IgnoreError();
}

}  // namespace mpcmatch
