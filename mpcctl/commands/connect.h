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

// Does not wait for the network.
absl::StatusOr<std::unique_ptr<Client>> Connect(const Arguments& arguments);

// Makes --timeout, if it is given, bound the rest of the process's life.
absl::Status StartTimeout(const Arguments& arguments);

}  // namespace mpcmatch
