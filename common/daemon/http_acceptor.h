#pragma once

#include <sys/socket.h>

#include <deque>
#include <functional>
#include <memory>
#include <thread>
#include <vector>

#include <absl/time/time.h>

#include "common/base/file.h"
#include "common/rpc/address.h"

namespace mpcmatch {

// Accepts connections until it is destroyed, and tells by the first byte of each whether it speaks
// TLS. So one port can serve a page over HTTPS, and probes that know only plain HTTP.
class HttpAcceptor {
 public:
  struct Connection {
    File socket;
    sockaddr_storage peer{};
    socklen_t peer_size = sizeof peer;
    bool tls = false;
  };
  using Taker = std::function<void(Connection)>;

  // Listens on every address that the host stands for. 0.0.0.0 is IPv4 alone, and :: is both
  // families. `take` is called on the acceptor's thread.
  static absl::StatusOr<std::unique_ptr<HttpAcceptor>> Start(Address address, Taker take);

  HttpAcceptor(Address address, std::vector<File> listeners, Taker take);
  ~HttpAcceptor();

  // With the port that was actually taken.
  const Address& address() const { return address_; }

 private:
  // A connection that has yet to send its first byte.
  struct Silent {
    Connection connection;
    absl::Duration deadline;
  };

  void Run();
  void Accept(const File& listener);
  void PassOn(Connection connection);

  const Address address_;
  const std::vector<File> listeners_;
  const Taker take_;
  std::deque<Silent> silent_;  // From the oldest on.
  std::thread thread_;
};

}  // namespace mpcmatch
