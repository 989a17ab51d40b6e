#include "common/daemon/ipv4_listener.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <cerrno>
#include <utility>

#include <absl/time/clock.h>

namespace mpcmatch {

absl::StatusOr<std::unique_ptr<Ipv4Listener>> Ipv4Listener::Start(
    uint16_t port, std::unique_ptr<Acceptor> acceptor) {
  const std::string what = Cat("cannot listen on 0.0.0.0:", port);
  const int descriptor = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (descriptor < 0) return ErrnoError(errno, what);
  File owner(descriptor, "");
  const int on = 1;
  sockaddr_in address{.sin_family = AF_INET, .sin_port = htons(port)};
  auto* const generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  // The connections inherit TCP_NODELAY.
  if (setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
      setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) != 0 ||
      bind(descriptor, generic, size) != 0 || listen(descriptor, SOMAXCONN) != 0 ||
      getsockname(descriptor, generic, &size) != 0) {
    return ErrnoError(errno, what);
  }
  return std::make_unique<Ipv4Listener>(std::move(owner), ntohs(address.sin_port),
                                        std::move(acceptor));
}

Ipv4Listener::Ipv4Listener(File socket, uint16_t port, std::unique_ptr<Acceptor> acceptor)
    : socket_(std::move(socket)),
      port_(port),
      acceptor_(std::move(acceptor)),
      thread_(&Ipv4Listener::AcceptAll, this) {}

Ipv4Listener::~Ipv4Listener() {
  shutdown(socket_.descriptor(), SHUT_RDWR);  // Makes accept4 fail with EINVAL.
  thread_.join();
}

void Ipv4Listener::AcceptAll() {
  while (true) {
    Acceptor::NewConnectionParameters connection;
    connection.listener_fd = socket_.descriptor();
    connection.fd = accept4(socket_.descriptor(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (connection.fd >= 0) {
      acceptor_->HandleNewConnection(&connection);
    } else if (errno == EINVAL) {
      return;
    } else {
      absl::SleepFor(absl::Milliseconds(10));  // Descriptors or memory may have run out for now.
    }
  }
}

}  // namespace mpcmatch
