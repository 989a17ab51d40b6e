#pragma once

#include <cstdint>
#include <list>
#include <memory>
#include <string>
#include <vector>

#include "worker/server/blocks_service.h"
#include "worker/server/registration.h"
#include "worker/server/worker_service.h"

namespace mpcmatch {

// A whole worker but for its listeners, which the daemon or the simulation adds.
class Worker {
 public:
  struct Options {
    std::string data_dir;
    std::vector<Address> coordinators;  // At least one.
    uint32_t threads = 1;
    uint64_t memory_limit = 0;
  };

  // What it keeps in its data directory.
  struct Stored {
    std::unique_ptr<DataDir> directory;
    std::unique_ptr<DiskStore> store;
    std::unique_ptr<Identity> identity;
    std::unique_ptr<Fence> fence;
  };

  // The worker is in its cluster for as long as this lives.
  using Membership = std::list<Registration>;

  static absl::StatusOr<std::unique_ptr<Worker>> Open(const Secrets& secrets, Options options);

  Worker(const Secrets& secrets, Options options, Stored stored);

  // Call it once others can reach the services at `address`.
  Membership Join(const std::string& address);

  Gate& gate() { return gate_; }
  WorkerService& service() { return service_; }
  BlocksService& blocks_service() { return blocks_service_; }
  const DiskStore& store() const { return *stored_.store; }
  JobRunner& runner() { return runner_; }
  const Registration::Standing& standing() const { return standing_; }

 private:
  void ScrubNextBlock();

  const Options options_;
  const Stored stored_;
  const Dialer dialer_;
  GrpcPeers peers_;
  JobRunner runner_;
  Gate gate_;
  WorkerGate worker_gate_;
  Leases leases_;
  WorkerService service_;
  BlocksService blocks_service_;
  Registration::Standing standing_;
  BlockKey last_scrubbed_;
  const Periodic sweeper_;
  const Periodic scrubber_;
};

}  // namespace mpcmatch
