#pragma once

#include <cstdint>
#include <vector>

#include "common/base/status.h"
#include "common/mpc/message.h"

namespace mpcmatch {

// A worker's place among those that run one attempt of a job.
using HostId = uint32_t;

// Carries one attempt's messages from a host straight to its peers.
class Exchange {
 public:
  virtual ~Exchange() = default;

  // Passes `messages` on to Host::Deliver at `peer`, now or by Flush. Thread-safe. The messages of
  // one call keep their order.
  virtual absl::Status Send(HostId peer, uint32_t round, std::vector<Message> messages) = 0;

  // Returns once the peers have everything that was sent.
  virtual absl::Status Flush() = 0;
};

}  // namespace mpcmatch
