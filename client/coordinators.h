#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "common/rpc/address.h"
#include "common/rpc/outgoing_call.h"
#include "mpcmatch/load/load.grpc.pb.h"
#include "mpcmatch/v1/mpcmatch.grpc.pb.h"

namespace mpcmatch {

// A client's connections to the coordinators of a cluster. Thread-safe.
class Coordinators {
 public:
  struct Link {
    std::string address;
    std::unique_ptr<v1::MpcMatch::Stub> api;
    std::unique_ptr<load::Leases::Stub> leases;
  };

  // The coordinator to call, and the epoch in which it leads if there are several.
  struct Leader {
    const Link* link = nullptr;
    uint64_t epoch = 0;
  };

  // REQUIRES: there is at least one address.
  Coordinators(const std::vector<Address>& addresses, const Secrets& secrets);

  bool several() const { return links_.size() > 1; }

  // With one coordinator, gives that without asking. With several, asks all at once, so that one
  // which is frozen costs no time, and goes on for as long as a standby may need to take over.
  // A deadline is by SteadyNow, and may be infinite.
  absl::StatusOr<Leader> FindLeader(absl::Duration deadline) const;

  // Has `call` call the leader. If that is lost meanwhile, and `may_repeat` agrees, it does so
  // again with the next one.
  absl::Status CallLeader(
      absl::Duration deadline,
      const std::function<absl::Status(v1::MpcMatch::Stub&, OutgoingCall&)>& call,
      const std::function<bool()>& may_repeat) const;

  std::unique_ptr<OutgoingCall> NewCall(const Link& link, absl::Duration deadline,
                                        Cancellation* cancellation = nullptr) const;

 private:
  // Asks until `link` leads, or refuses the caller, or `over` comes. Gives its last answer.
  absl::StatusOr<uint64_t> AwaitLead(const Link& link, Cancellation& over) const;

  const Dialer dialer_;
  std::vector<Link> links_;
};

}  // namespace mpcmatch
