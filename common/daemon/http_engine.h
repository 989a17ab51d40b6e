#pragma once

#include <memory>
#include <string>

#include "common/base/status.h"
#include "common/daemon/http.h"
#include "common/daemon/http_acceptor.h"

struct MHD_Daemon;

namespace mpcmatch {

// Speaks HTTP, or else HTTPS, on the connections that it is given. It is libmicrohttpd with a
// thread for each connection.
class HttpEngine {
 public:
  // Speaks HTTPS if `certificate` and `key`, both in PEM, are not empty.
  static absl::StatusOr<std::unique_ptr<HttpEngine>> Start(HttpHandler handler,
                                                           const std::string& certificate = "",
                                                           const std::string& key = "");

  explicit HttpEngine(HttpHandler handler) : handler_(std::move(handler)) {}
  HttpEngine(const HttpEngine&) = delete;
  HttpEngine& operator=(const HttpEngine&) = delete;
  // Closes the connections, and waits for their handlers.
  ~HttpEngine();

  void Serve(HttpAcceptor::Connection connection);

 private:
  HttpHandler handler_;
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace mpcmatch
