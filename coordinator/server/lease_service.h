#pragma once

#include "coordinator/server/leadership.h"
#include "mpcmatch/load/load.grpc.pb.h"

namespace mpcmatch {

// The Leases service of load.proto.
class LeaseService final : public load::Leases::Service {
 public:
  explicit LeaseService(Leadership& leadership) : leadership_(leadership) {}

  grpc::Status Load(grpc::ServerContext* context,
                    grpc::ServerReaderWriter<load::LoadReply, load::LoadStep>* stream) override;

 private:
  Leadership& leadership_;
};

}  // namespace mpcmatch
