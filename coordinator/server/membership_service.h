#pragma once

#include "common/daemon/gate.h"
#include "coordinator/server/datasets.h"
#include "coordinator/server/roster.h"
#include "mpcmatch/cluster/cluster.grpc.pb.h"

namespace mpcmatch {

// The Membership service of cluster.proto.
class MembershipService final : public cluster::Membership::Service {
 public:
  MembershipService(Gate& gate, uint64_t cluster, Roster& roster, const Datasets& datasets,
                    const Texts& texts)
      : gate_(gate), cluster_(cluster), roster_(roster), datasets_(datasets), texts_(texts) {}

  grpc::Status Register(grpc::ServerContext* context,
                        grpc::ServerReader<cluster::RegisterRequest>* stream,
                        cluster::RegisterResponse* response) override;
  grpc::Status Heartbeat(grpc::ServerContext* context, const cluster::HeartbeatRequest* request,
                         cluster::HeartbeatResponse* response) override;

 private:
  absl::Status CheckHello(cluster::WorkerHello& hello, const std::string& peer) const;

  Gate& gate_;
  const uint64_t cluster_;
  Roster& roster_;
  const Datasets& datasets_;
  const Texts& texts_;
};

}  // namespace mpcmatch
