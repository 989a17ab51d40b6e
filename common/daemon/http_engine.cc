#include "common/daemon/http_engine.h"

#include <microhttpd.h>

#include <absl/strings/ascii.h>

namespace mpcmatch {
namespace {

// Far more than the jobs that a coordinator admits by default, so searches leave room for probes.
constexpr unsigned kMaxHttpConnections = 512;
constexpr unsigned kHttpIdleSeconds = 30;
// A body is held before anyone has checked who sent it.
constexpr size_t kMaxRequestBody = kMiB;
constexpr size_t kResponsePartSize = 32 * kKiB;
constexpr char kTlsVersions[] = "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2";

// A request that is still coming in.
struct Incoming {
  HttpRequest request;
  bool too_long = false;
};

// A response that is made as it goes out.
struct Outgoing {
  HttpResponse response;
  size_t sent = 0;  // Of `response.body`, which holds the current part.
};

MHD_Result AddHeader(void* request, MHD_ValueKind /*kind*/, const char* name, const char* value) {
  std::string& joined = static_cast<HttpRequest*>(request)->headers[absl::AsciiStrToLower(name)];
  joined += Cat(joined.empty() ? "" : ", ", value == nullptr ? "" : value);
  return MHD_YES;
}

ssize_t ReadOutgoing(void* state, uint64_t /*offset*/, char* out, size_t room) {
  auto& [response, sent] = *static_cast<Outgoing*>(state);
  while (sent == response.body.size()) {
    std::optional<std::string> part = response.more();
    if (!part) return MHD_CONTENT_READER_END_OF_STREAM;
    response.body = *std::move(part);
    sent = 0;
  }
  const size_t size = response.body.copy(out, room, sent);
  sent += size;
  return static_cast<ssize_t>(size);
}

MHD_Response* BodyOf(HttpResponse response) {
  if (!response.more) {
    return MHD_create_response_from_buffer(response.body.size(), response.body.data(),
                                           MHD_RESPMEM_MUST_COPY);
  }
  return MHD_create_response_from_callback(
      MHD_SIZE_UNKNOWN, kResponsePartSize, ReadOutgoing, new Outgoing{std::move(response)},
      [](void* state) { delete static_cast<Outgoing*>(state); });
}

MHD_Result QueueResponse(MHD_Connection* connection, HttpResponse response) {
  const int status = response.status;
  const auto headers = response.headers;
  MHD_Response* queued = BodyOf(std::move(response));
  if (queued == nullptr) return MHD_NO;
  for (const auto& [name, value] : headers) {
    MHD_add_response_header(queued, name.c_str(), value.c_str());
  }
  const MHD_Result result = MHD_queue_response(connection, status, queued);
  MHD_destroy_response(queued);
  return result;
}

// Called once with the headers, once for each part of the body, and once at its end.
MHD_Result OnRequest(void* handler, MHD_Connection* connection, const char* path,
                     const char* method, const char* /*version*/, const char* data, size_t* size,
                     void** state) {
  if (*state == nullptr) {
    *state = new Incoming{{.method = method, .path = path}};
    return MHD_YES;
  }
  auto& [request, too_long] = *static_cast<Incoming*>(*state);
  if (*size > 0) {
    too_long |= request.body.size() + *size > kMaxRequestBody;
    if (!too_long) request.body.append(data, *size);
    *size = 0;
    return MHD_YES;
  }
  if (too_long) {
    return QueueResponse(connection, HttpResponse::Text(MHD_HTTP_CONTENT_TOO_LARGE,
                                                        Cat("the request is over ",
                                                            FormatSize(kMaxRequestBody), "\n")));
  }
  MHD_get_connection_values(connection, MHD_HEADER_KIND, AddHeader, &request);
  request.secure = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_PROTOCOL) != nullptr;
  return QueueResponse(connection, (*static_cast<const HttpHandler*>(handler))(request));
}

void OnRequestEnd(void* /*unused*/, MHD_Connection* /*connection*/, void** state,
                  MHD_RequestTerminationCode /*why*/) {
  delete static_cast<Incoming*>(std::exchange(*state, nullptr));
}

}  // namespace

absl::StatusOr<std::unique_ptr<HttpEngine>> HttpEngine::Start(HttpHandler handler,
                                                              const std::string& certificate,
                                                              const std::string& key) {
  auto engine = std::make_unique<HttpEngine>(std::move(handler));
  unsigned flags = MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION |
                   MHD_USE_NO_LISTEN_SOCKET | MHD_USE_ITC;
  std::vector<MHD_OptionItem> options = {{MHD_OPTION_CONNECTION_LIMIT, kMaxHttpConnections},
                                         {MHD_OPTION_CONNECTION_TIMEOUT, kHttpIdleSeconds}};
  if (!certificate.empty()) {
    flags |= MHD_USE_TLS;
    options.push_back({MHD_OPTION_HTTPS_MEM_CERT, 0, const_cast<char*>(certificate.c_str())});
    options.push_back({MHD_OPTION_HTTPS_MEM_KEY, 0, const_cast<char*>(key.c_str())});
    options.push_back({MHD_OPTION_HTTPS_PRIORITIES, 0, const_cast<char*>(kTlsVersions)});
  }
  options.push_back({MHD_OPTION_END});
  engine->daemon_ = MHD_start_daemon(flags, 0, nullptr, nullptr, OnRequest, &engine->handler_,
                                     MHD_OPTION_NOTIFY_COMPLETED, OnRequestEnd, nullptr,
                                     MHD_OPTION_ARRAY, options.data(), MHD_OPTION_END);
  if (engine->daemon_ != nullptr) return engine;
  return absl::UnavailableError(certificate.empty()
                                    ? "cannot serve HTTP, for lack of threads or descriptors"
                                    : "cannot serve HTTPS with this --tls-cert and --tls-key");
}

HttpEngine::~HttpEngine() {
  if (daemon_ != nullptr) MHD_stop_daemon(daemon_);
}

void HttpEngine::Serve(HttpAcceptor::Connection connection) {
  // The library closes the socket, also if it has no room for it.
  MHD_add_connection(daemon_, std::move(connection.socket).Release(),
                     reinterpret_cast<const sockaddr*>(&connection.peer), connection.peer_size);
}

}  // namespace mpcmatch
