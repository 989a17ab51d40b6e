#pragma once

#include <cstdint>
#include <memory>
#include <thread>

#include <grpcpp/server_builder.h>

#include "common/base/file.h"

namespace mpcmatch {

// Listens on 0.0.0.0, and hands the connections to gRPC. Given that address itself, gRPC would
// listen on every IPv6 address too, which the host's firewall may not cover.
class Ipv4Listener {
 public:
  using Acceptor = grpc::experimental::ExternalConnectionAcceptor;

  // Port 0 takes a free one. REQUIRES: the server of `acceptor` has started.
  static absl::StatusOr<std::unique_ptr<Ipv4Listener>> Start(uint16_t port,
                                                             std::unique_ptr<Acceptor> acceptor);

  Ipv4Listener(File socket, uint16_t port, std::unique_ptr<Acceptor> acceptor);
  ~Ipv4Listener();

  uint16_t port() const { return port_; }

 private:
  void AcceptAll();

  const File socket_;
  const uint16_t port_;
  const std::unique_ptr<Acceptor> acceptor_;
  std::thread thread_;
};

}  // namespace mpcmatch
