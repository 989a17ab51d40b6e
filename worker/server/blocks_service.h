#pragma once

#include <functional>

#include "mpcmatch/load/load.grpc.pb.h"
#include "worker/server/leases.h"
#include "worker/server/worker_gate.h"

namespace mpcmatch {

// The Blocks service of load.proto: the only one that a client may call.
class BlocksService final : public load::Blocks::Service {
 public:
  BlocksService(WorkerGate& gate, DiskStore& store, const Leases& leases)
      : gate_(gate), store_(store), leases_(leases) {}

  grpc::Status Probe(grpc::ServerContext* context, const load::Nothing* request,
                     load::Nothing* response) override;
  grpc::Status Put(grpc::ServerContext* context, grpc::ServerReader<load::PutRequest>* stream,
                   load::Nothing* response) override;

 private:
  // Gives `handler` the caller's lease, or null if the caller has the cluster's token instead.
  grpc::Status Serve(grpc::ServerContext* context,
                     const std::function<absl::Status(Lease*)>& handler);

  WorkerGate& gate_;
  DiskStore& store_;
  const Leases& leases_;
};

}  // namespace mpcmatch
