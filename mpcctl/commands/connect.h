// Finds the cluster that the flags and the environment name.
#pragma once

#include <memory>

#include "client/client.h"
#include "mpcctl/arguments/arguments.h"

namespace mpcmatch {

// Whether --coordinator or MPC_COORDINATOR is set.
bool NamesCoordinator(const Arguments& arguments);

// All but the address and the token, which may come from the environment.
absl::StatusOr<ClientOptions> ReadClientOptions(const Arguments& arguments);

// Does not wait for the network. The client lasts until the process ends, since stopping gRPC's
// threads one by one would be a noticeable part of a short command. Call it once at the most.
absl::StatusOr<std::shared_ptr<Client>> Connect(const Arguments& arguments);

// Whether those threads are running. The process must then end without its exit handlers, which
// would take OpenSSL away from under them.
bool HasConnected();

// Makes --timeout, if it is given, bound the rest of the process's life.
absl::Status StartTimeout(const Arguments& arguments);

}  // namespace mpcmatch
