#pragma once

#include <memory>
#include <string>
#include <vector>

#include <grpcpp/server.h>

#include "common/daemon/flags.h"
#include "common/daemon/gate.h"
#include "common/daemon/http_server.h"
#include "common/rpc/secrets.h"

namespace mpcmatch {

class Ipv4Listener;
class PulseService;

// Refuses addresses that are in use, or that would open the daemon to strangers, and reads the
// token and keys. It changes nothing, so call it first.
absl::StatusOr<Secrets> CheckListeners(const DaemonFlags& flags);

// A daemon's listeners: its gRPC services with health, reflection and pulses, and HTTP if it was
// asked for.
class Server {
 public:
  struct NamedService {
    std::string name;
    grpc::Service* service;
  };

  // Makes the site to serve beside the metrics, given a channel to this server's own services.
  using SiteMaker = std::function<HttpHandler(std::shared_ptr<grpc::Channel>)>;

  // `gate` and the services must outlive the server.
  static absl::StatusOr<std::unique_ptr<Server>> Start(const DaemonFlags& flags,
                                                       const Secrets& secrets, Gate& gate,
                                                       const std::vector<NamedService>& services,
                                                       MetricSource metrics,
                                                       const SiteMaker& make_site = nullptr);

  explicit Server(Gate& gate);
  // Ends the calls under way with UNAVAILABLE, and waits for their handlers.
  ~Server();

  // With the port that was actually taken.
  const Address& address() const { return address_; }

 private:
  Gate& gate_;
  Address address_;
  std::unique_ptr<grpc::Service> reflection_;
  std::unique_ptr<PulseService> pulses_;
  std::unique_ptr<grpc::Server> grpc_;
  std::unique_ptr<Ipv4Listener> ipv4_;
  std::unique_ptr<HttpServer> http_;
};

}  // namespace mpcmatch
