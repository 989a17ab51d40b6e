#include "common/rpc/address.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <memory>

#include <absl/strings/ascii.h>

#include "common/base/file.h"

namespace mpcmatch {

absl::StatusOr<Address> Address::Parse(std::string_view text) {
  absl::Status invalid = absl::InvalidArgumentError(
      Cat(Quote(text), " is not an address; write HOST:PORT, as in 127.0.0.1:7070"));
  const size_t colon = text.rfind(':');
  if (colon == std::string_view::npos) return invalid;
  std::string_view host = text.substr(0, colon);
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  if (bracketed) host = host.substr(1, host.size() - 2);
  const auto allowed = [bracketed](char byte) {
    return absl::ascii_isalnum(byte) || byte == '.' || byte == '-' || byte == '_' ||
           (bracketed && byte == ':');
  };
  Address address{std::string(host)};
  const auto [end, error] = std::from_chars(text.begin() + colon + 1, text.end(), address.port);
  if (error != std::errc() || end != text.end() || host.empty() || host.size() > 255 ||
      !std::ranges::all_of(host, allowed)) {
    return invalid;
  }
  return address;
}

std::string Address::ToString() const {
  return host.find(':') == std::string::npos ? Cat(host, ":", port) : Cat("[", host, "]:", port);
}

bool Address::IsLoopback() const {
  in_addr v4{};
  if (inet_pton(AF_INET, host.c_str(), &v4) == 1) return ntohl(v4.s_addr) >> 24 == IN_LOOPBACKNET;
  return host == "localhost" || host == "::1";
}

bool Address::IsWildcard() const { return host == "0.0.0.0" || host == "::"; }

std::string ResolveWildcard(const std::string& address, const std::string& host) {
  const absl::StatusOr<Address> parsed = Address::Parse(address);
  return parsed.ok() && parsed->IsWildcard() ? Address{host, parsed->port}.ToString() : address;
}

absl::Status CheckCanListen(const Address& address) {
  const std::string what = Cat("cannot listen on ", address.ToString());
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const int error = getaddrinfo(address.host.c_str(), Cat(address.port).c_str(), &hints, &found);
  if (error != 0) return absl::InvalidArgumentError(Cat(what, ": ", gai_strerror(error)));
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, freeaddrinfo);

  // A name may stand for several addresses. One will do, but none may be another server's.
  int failure = 0;
  bool usable = false;
  for (; found != nullptr; found = found->ai_next) {
    const File probe(socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0), "");
    const int on = 1;
    setsockopt(probe.descriptor(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    if (bind(probe.descriptor(), found->ai_addr, found->ai_addrlen) == 0) {
      usable = true;
      continue;
    }
    failure = errno;
    if (failure == EADDRINUSE) return ErrnoError(failure, what);
  }
  return usable ? absl::OkStatus() : ErrnoError(failure, what);
}

}  // namespace mpcmatch
