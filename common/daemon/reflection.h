#pragma once

#include <memory>
#include <string>
#include <vector>

#include <grpcpp/impl/service_type.h>

#include "common/daemon/gate.h"

namespace mpcmatch {

// Server reflection for `services`, the health service and itself. gRPC's own cannot be put behind
// the token.
std::unique_ptr<grpc::Service> MakeReflectionService(Gate& gate, std::vector<std::string> services);

}  // namespace mpcmatch
