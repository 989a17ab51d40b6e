// The sending side of load.proto's Put, for the coordinator and for a client with a lease.
#pragma once

#include <cstdint>
#include <memory>

#include "common/block/upload.h"
#include "common/rpc/outgoing_call.h"
#include "mpcmatch/load/load.grpc.pb.h"

namespace mpcmatch {

// Rises with any change to load.proto or to the blocks that are written.
inline constexpr uint32_t kLoadVersion = 1;

// The metadata key under which a call carries the secret of a lease.
inline constexpr char kLeaseKey[] = "mpcmatch-lease";

// `stub` must outlive the result.
std::unique_ptr<BlockUpload> StartGrpcUpload(load::Blocks::Stub& stub,
                                             std::unique_ptr<OutgoingCall> call);

}  // namespace mpcmatch
