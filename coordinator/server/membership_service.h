#pragma once

#include "coordinator/server/leadership.h"
#include "mpcmatch/cluster/cluster.grpc.pb.h"

namespace mpcmatch {

// The Membership service of cluster.proto.
class MembershipService final : public cluster::Membership::Service {
 public:
  explicit MembershipService(Leadership& leadership) : leadership_(leadership) {}

  grpc::Status Register(grpc::ServerContext* context,
                        grpc::ServerReader<cluster::RegisterRequest>* stream,
                        cluster::RegisterResponse* response) override;
  grpc::Status Heartbeat(grpc::ServerContext* context, const cluster::HeartbeatRequest* request,
                         cluster::HeartbeatResponse* response) override;

 private:
  Leadership& leadership_;
};

}  // namespace mpcmatch
