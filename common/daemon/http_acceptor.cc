#include "common/daemon/http_acceptor.h"

#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>

#include <cerrno>
#include <set>
#include <utility>

#include <absl/time/clock.h>

#include "common/base/clock.h"

namespace mpcmatch {
namespace {

constexpr char kTlsHandshake = 0x16;  // No HTTP method begins with it.
// Browsers open connections before they need them. Those are closed after this long, or to make
// room for newer ones.
constexpr absl::Duration kSilenceLimit = absl::Seconds(10);
constexpr size_t kMaxSilent = 256;

in_port_t& PortField(const addrinfo& at) {
  return at.ai_family == AF_INET6 ? reinterpret_cast<sockaddr_in6*>(at.ai_addr)->sin6_port
                                  : reinterpret_cast<sockaddr_in*>(at.ai_addr)->sin_port;
}

// Returns 0, or the system's error. A `port` of zero becomes the one that was taken.
int ListenForHttp(const File& listener, addrinfo& at, uint16_t& port) {
  if (!listener.is_open()) return errno;
  const int descriptor = listener.descriptor();
  const int on = 1;
  const int off = 0;
  setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  if (at.ai_family == AF_INET6) setsockopt(descriptor, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
  PortField(at) = htons(port);
  if (bind(descriptor, at.ai_addr, at.ai_addrlen) != 0 || listen(descriptor, SOMAXCONN) != 0 ||
      getsockname(descriptor, at.ai_addr, &at.ai_addrlen) != 0) {
    return errno;
  }
  port = ntohs(PortField(at));
  return 0;
}

}  // namespace

absl::StatusOr<std::unique_ptr<HttpAcceptor>> HttpAcceptor::Start(Address address, Taker take) {
  const std::string what = Cat("cannot serve HTTP on ", address.ToString());
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const int error = getaddrinfo(address.host.c_str(), "0", &hints, &found);
  if (error != 0) return absl::InvalidArgumentError(Cat(what, ": ", gai_strerror(error)));
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, freeaddrinfo);

  // A name may stand for an address twice, or for one that this host lacks.
  std::set<std::string> seen;
  std::vector<File> listeners;
  int failure = 0;
  for (; found != nullptr; found = found->ai_next) {
    if (!seen.emplace(reinterpret_cast<char*>(found->ai_addr), found->ai_addrlen).second) continue;
    File listener(socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0), "");
    failure = ListenForHttp(listener, *found, address.port);
    if (failure == EADDRINUSE) return ErrnoError(failure, what);
    if (failure == 0) listeners.push_back(std::move(listener));
  }
  if (listeners.empty()) return ErrnoError(failure, what);
  return std::make_unique<HttpAcceptor>(std::move(address), std::move(listeners), std::move(take));
}

HttpAcceptor::HttpAcceptor(Address address, std::vector<File> listeners, Taker take)
    : address_(std::move(address)),
      listeners_(std::move(listeners)),
      take_(std::move(take)),
      thread_([this] { Run(); }) {}

HttpAcceptor::~HttpAcceptor() {
  // The thread sees this as POLLHUP.
  for (const File& listener : listeners_) shutdown(listener.descriptor(), SHUT_RDWR);
  thread_.join();
}

void HttpAcceptor::Run() {
  for (;;) {
    std::vector<pollfd> watched;
    watched.reserve(listeners_.size() + silent_.size());
    for (const File& listener : listeners_) watched.push_back({listener.descriptor(), POLLIN});
    for (const Silent& silent : silent_) {
      watched.push_back({silent.connection.socket.descriptor(), POLLIN});
    }
    poll(watched.data(), watched.size(), silent_.empty() ? -1 : 1000);

    size_t index = listeners_.size();
    for (Silent& silent : std::exchange(silent_, {})) {
      if (watched[index++].revents != 0) {
        PassOn(std::move(silent.connection));
      } else if (SteadyNow() < silent.deadline) {
        silent_.push_back(std::move(silent));
      }
    }
    for (size_t i = 0; i < listeners_.size(); ++i) {
      if ((watched[i].revents & POLLHUP) != 0) return;
      if (watched[i].revents != 0) Accept(listeners_[i]);
    }
  }
}

void HttpAcceptor::Accept(const File& listener) {
  Connection connection;
  const int socket = accept4(listener.descriptor(), reinterpret_cast<sockaddr*>(&connection.peer),
                             &connection.peer_size, SOCK_CLOEXEC | SOCK_NONBLOCK);
  if (socket < 0) {
    // For lack of descriptors or memory, the same connection would be offered again at once.
    if (errno != EAGAIN && errno != ECONNABORTED) absl::SleepFor(absl::Milliseconds(100));
    return;
  }
  connection.socket = File(socket, "");
  if (silent_.size() == kMaxSilent) silent_.pop_front();
  silent_.push_back({std::move(connection), SteadyNow() + kSilenceLimit});
}

void HttpAcceptor::PassOn(Connection connection) {
  char first = 0;
  if (recv(connection.socket.descriptor(), &first, 1, MSG_PEEK) != 1) return;
  connection.tls = first == kTlsHandshake;
  take_(std::move(connection));
}

}  // namespace mpcmatch
