#pragma once

#include <optional>
#include <set>
#include <string>

#include "common/base/status.h"
#include "common/daemon/http.h"

namespace mpcmatch {

// Keeps other web sites from using a visitor's browser to reach the cluster, which may have no
// token and be on the visitor's loopback. Such a site can send a request from its own origin, which
// the Origin header gives away. Or it can point its own name at our address (DNS rebinding), which
// the Host header gives away. An IP address in that header cannot have been rebound, so any is
// accepted, and a forwarded port needs no setting.
class OriginPolicy {
 public:
  // `listen` is the value of --http-listen, and `hosts` that of --http-hosts.
  static absl::StatusOr<OriginPolicy> Create(const std::string& listen, const std::string& hosts,
                                             bool needs_tls);

  // The refusal or the redirection that `request` gets, if it is not to be served.
  std::optional<HttpResponse> Refuse(const HttpRequest& request) const;

 private:
  bool IsOurHost(const std::string& authority) const;

  std::set<std::string> names_ = {"localhost"};
  bool needs_tls_ = false;
};

}  // namespace mpcmatch
