#pragma once

#include "common/daemon/gate.h"
#include "coordinator/server/daemon_cluster.h"
#include "coordinator/server/datasets.h"
#include "mpcmatch/load/load.grpc.pb.h"

namespace mpcmatch {

// The Leases service of load.proto.
class LeaseService final : public load::Leases::Service {
 public:
  LeaseService(Gate& gate, DaemonCluster& cluster, Datasets& datasets)
      : gate_(gate), cluster_(cluster), datasets_(datasets) {}

  grpc::Status Load(grpc::ServerContext* context,
                    grpc::ServerReaderWriter<load::LoadReply, load::LoadStep>* stream) override;

 private:
  Gate& gate_;
  DaemonCluster& cluster_;
  Datasets& datasets_;
};

}  // namespace mpcmatch
