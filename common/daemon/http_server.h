#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "common/base/status.h"
#include "common/rpc/address.h"

struct mg_context;

namespace mpcmatch {

// One value for Prometheus. A name that ends in "_total" is a counter, and any other a gauge.
struct Metric {
  std::string name;
  std::string help;
  uint64_t value = 0;
  std::string state;  // Its one label, if not empty. Metrics of one name stand together.
};

using MetricSource = std::function<std::vector<Metric>()>;

// Serves /healthz and /metrics until it is destroyed.
class HttpServer {
 public:
  // `metrics` is called on the server's threads.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(const Address& address,
                                                           MetricSource metrics);

  explicit HttpServer(MetricSource metrics) : metrics_(std::move(metrics)) {}
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  ~HttpServer();

 private:
  const MetricSource metrics_;
  mg_context* server_ = nullptr;
};

}  // namespace mpcmatch
