#pragma once

#include <memory>
#include <string>

#include <grpcpp/channel.h>
#include <grpcpp/security/credentials.h>

#include "common/rpc/secrets.h"

namespace mpcmatch {

class PulseCaller;

// Makes channels with a cluster's TLS settings. Thread-safe.
class Dialer {
 public:
  enum class Role {
    kDaemon,
    // A client's network is less steady than a cluster's, so it waits longer for a silent peer.
    kClient,
  };

  Dialer(const Secrets& secrets, Role role);

  // Each channel has a connection of its own. A peer that stops answering fails its calls, after
  // 7 s for a daemon and 10 s for a client. A slow link does not, as long as the Dialer lives.
  std::shared_ptr<grpc::Channel> Dial(const std::string& address) const;

  Role role() const { return role_; }
  const std::string& authorization() const { return authorization_; }

 private:
  const Role role_;
  const std::string authorization_;
  const std::shared_ptr<grpc::ChannelCredentials> credentials_;
  const std::shared_ptr<PulseCaller> pulses_;
};

// Sends gRPC's own log lines to WriteLog, unless GRPC_VERBOSITY asks for them.
void RouteGrpcLog();

}  // namespace mpcmatch
