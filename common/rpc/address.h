#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "common/base/status.h"

namespace mpcmatch {

struct Address {
  // Reads HOST:PORT, with an IPv6 host in brackets.
  static absl::StatusOr<Address> Parse(std::string_view text);

  std::string ToString() const;
  bool IsLoopback() const;
  // Whether it stands for every interface, as 0.0.0.0 does.
  bool IsWildcard() const;

  std::string host;
  uint16_t port = 0;
};

// `address` with `host` in place of a wildcard. Any other text stays as it is.
std::string ResolveWildcard(const std::string& address, const std::string& host);

// Says why a server could not listen on `address`, which gRPC does not.
absl::Status CheckCanListen(const Address& address);

}  // namespace mpcmatch
