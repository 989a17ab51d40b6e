#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "common/base/status.h"
#include "common/daemon/http_engine.h"
#include "common/rpc/address.h"
#include "common/rpc/secrets.h"

namespace mpcmatch {

// One value for Prometheus. A name that ends in "_total" is a counter, and any other a gauge.
struct Metric {
  std::string name;
  std::string help;
  uint64_t value = 0;
  std::string state;  // Its one label, if not empty. Metrics of one name stand together.
};

using MetricSource = std::function<std::vector<Metric>()>;

// Serves /healthz and /metrics to anybody, and perhaps a site, until it is destroyed.
class HttpServer {
 public:
  // `metrics` is called on the server's threads. `site` may be null, or else answers all other
  // paths. If there is a site and `secrets` has a certificate, the port also speaks HTTPS.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(const Address& address,
                                                           const Secrets& secrets,
                                                           MetricSource metrics, HttpHandler site);

 private:
  std::unique_ptr<HttpEngine> plain_;
  std::unique_ptr<HttpEngine> secure_;  // May be null.
  std::unique_ptr<HttpAcceptor> acceptor_;
};

}  // namespace mpcmatch
