#include "common/daemon/http_server.h"

#include <civetweb.h>

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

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

int AnswerHttp(mg_connection* connection, void* metrics) {
  const std::string_view path = mg_get_request_info(connection)->local_uri;
  if (path != "/healthz" && path != "/metrics") {
    mg_send_http_error(connection, 404, "%s", "try /healthz or /metrics");
    return 404;
  }
  const std::string body =
      path == "/healthz" ? "ok\n" : Serialize((*static_cast<const MetricSource*>(metrics))());
  mg_send_http_ok(connection, "text/plain; version=0.0.4; charset=utf-8", body.size());
  mg_write(connection, body.data(), body.size());
  return 200;
}

}  // namespace

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(const Address& address,
                                                              MetricSource metrics) {
  MPC_RETURN_IF_ERROR(CheckCanListen(address));
  auto http = std::make_unique<HttpServer>(std::move(metrics));
  const std::string port = address.ToString();
  const char* options[] = {"listening_ports",    port.c_str(), "num_threads", "4",
                           "request_timeout_ms", "5000",       nullptr};
  const mg_callbacks callbacks{};
  http->server_ = mg_start(&callbacks, nullptr, options);
  if (http->server_ == nullptr) return absl::UnavailableError(Cat("cannot serve HTTP on ", port));
  mg_set_request_handler(http->server_, "/", AnswerHttp,
                         const_cast<MetricSource*>(&http->metrics_));
  return http;
}

HttpServer::~HttpServer() {
  if (server_ != nullptr) mg_stop(server_);
}

}  // namespace mpcmatch
