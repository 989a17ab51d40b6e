#pragma once

#include <string>
#include <utility>

#include "coordinator/server/api_service.h"
#include "coordinator/server/lease_service.h"
#include "coordinator/server/membership_service.h"

namespace mpcmatch {

// A whole coordinator but for its listeners, which the daemon or the simulation adds.
struct Coordinator {
  Coordinator(const Secrets& secrets, Leadership::Connector connect, Term::Options options)
      : dialer(secrets, Dialer::Role::kDaemon),
        gate(secrets.token),
        leadership(gate, dialer, std::move(connect), std::move(options)) {}

  const Dialer dialer;
  Gate gate;
  Leadership leadership;
  ApiService api{leadership};
  LeaseService leases{leadership};
  MembershipService membership{leadership};
};

}  // namespace mpcmatch
