// The coordinator's web page: its files, and the gateway through which it calls the API.
#pragma once

#include <string>

#include "common/daemon/server.h"

namespace mpcmatch {

// `listen` is the value of --http-listen, and `hosts` that of --http-hosts. With `needs_tls`,
// nothing of the site is served in the clear.
absl::StatusOr<Server::SiteMaker> PrepareSite(const std::string& listen, const std::string& hosts,
                                              bool needs_tls);

}  // namespace mpcmatch
