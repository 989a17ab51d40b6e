#pragma once

#include <string>

#include "common/daemon/gate.h"
#include "common/wire/protocol.h"

namespace mpcmatch {

// Serves a call from another process of the cluster, unless it says that it is meant for a worker
// other than the one with `identity`.
inline grpc::Status ServeMember(Gate& gate, uint64_t identity, grpc::ServerContext* context,
                                const Gate::Handler& handler) {
  return gate.Serve(context, [&](Cancellation& cancellation) {
    if (MetadataOf(*context, kIdentityKey).value_or(Cat(identity)) != Cat(identity)) {
      return absl::UnavailableError("another worker answers at its address");
    }
    return handler(cancellation);
  });
}

}  // namespace mpcmatch
