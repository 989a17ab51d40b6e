#include "common/daemon/http_server.h"

#include <malloc.h>

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include "common/base/log.h"

namespace mpcmatch {
namespace {

std::string Serialize(const std::vector<Metric>& metrics) {
  std::vector<prometheus::MetricFamily> families;
  for (const Metric& metric : metrics) {
    if (families.empty() || families.back().name != metric.name) {
      families.push_back({metric.name, metric.help,
                          metric.name.ends_with("_total") ? prometheus::MetricType::Counter
                                                          : prometheus::MetricType::Gauge});
    }
    prometheus::ClientMetric& sample = families.back().metric.emplace_back();
    sample.counter.value = sample.gauge.value = static_cast<double>(metric.value);
    if (!metric.state.empty()) sample.label.push_back({"state", metric.state});
  }
  return prometheus::TextSerializer().Serialize(families);
}

// Resident memory also counts what the allocator keeps for its threads, which hides a slow leak.
std::vector<Metric> WithHeap(std::vector<Metric> metrics) {
  const struct mallinfo2 heap = mallinfo2();
  metrics.push_back({"mpc_heap_bytes", "Heap memory in use.", heap.uordblks + heap.hblkhd});
  return metrics;
}

HttpResponse AnswerHttp(const HttpRequest& request, const MetricSource& metrics,
                        const HttpHandler& site) {
  if (request.path != "/healthz" && request.path != "/metrics") {
    return site ? site(request) : HttpResponse::Text(404, "try /healthz or /metrics\n");
  }
  return {.headers = {{"Content-Type", "text/plain; version=0.0.4; charset=utf-8"}},
          .body = request.path == "/healthz" ? "ok\n" : Serialize(WithHeap(metrics()))};
}

}  // namespace

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(const Address& address,
                                                              const Secrets& secrets,
                                                              MetricSource metrics,
                                                              HttpHandler site) {
  const bool https = site && !secrets.certificate.empty();
  const HttpHandler handler = [metrics = std::move(metrics),
                               site = std::move(site)](const HttpRequest& request) {
    return AnswerHttp(request, metrics, site);
  };
  auto server = std::make_unique<HttpServer>();
  MPC_ASSIGN_OR_RETURN(server->plain_, HttpEngine::Start(handler));
  if (https) {
    MPC_ASSIGN_OR_RETURN(server->secure_,
                         HttpEngine::Start(handler, secrets.certificate, secrets.key));
  }
  const auto take = [plain = server->plain_.get(),
                     secure = server->secure_.get()](HttpAcceptor::Connection connection) {
    HttpEngine* engine = connection.tls ? secure : plain;
    if (engine != nullptr) engine->Serve(std::move(connection));
  };
  MPC_ASSIGN_OR_RETURN(server->acceptor_, HttpAcceptor::Start(address, take));
  LogInfo("serving ", https ? "https" : "http", "://", server->acceptor_->address().ToString(),
          "/");
  return server;
}

}  // namespace mpcmatch
