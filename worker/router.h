#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include <absl/synchronization/mutex.h>

#include "worker/job_order.h"

namespace mpcmatch {

// The exchange that a worker's machines use. It finds the host for each message that is for
// JobOrder::unknown_host(), by fetching pages of the placement as common/wire/placement.h says.
class Router final : public Exchange {
 public:
  // The references must outlive this.
  Router(const JobOrder& order, PeerExchange& peers) : order_(order), peers_(peers) {}

  absl::Status Send(HostId peer, uint32_t round, std::vector<Message> messages) override;
  absl::Status Flush() override { return peers_.Flush(); }

 private:
  absl::StatusOr<HostId> HostOf(MachineId machine);

  const JobOrder& order_;
  PeerExchange& peers_;
  absl::Mutex mutex_;  // Held while a page is fetched, so that none is fetched twice.
  std::map<uint32_t, std::vector<HostId>> pages_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
