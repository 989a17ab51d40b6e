// The calling side of gRPC.
#pragma once

#include <list>
#include <memory>
#include <string>
#include <vector>

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>
#include <grpcpp/security/credentials.h>

#include "common/base/cancellation.h"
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

// The context of one call: it carries the token, and ends at any of its cancellations or when it
// is destroyed.
class OutgoingCall {
 public:
  OutgoingCall(const Dialer& dialer, std::string address,
               std::initializer_list<Cancellation*> cancellations);
  ~OutgoingCall();

  grpc::ClientContext* context() { return &context_; }
  void SetTimeout(absl::Duration timeout);

  // How the call ended: the reason of a cancellation, or else `status`, with a fault of the
  // network put in a few plain words.
  absl::Status Outcome(const grpc::Status& status) const;
  // Whether the call has ended with an error of the server's own, and so not one of the network.
  bool FailedAtServer() const;

 private:
  const Dialer::Role role_;
  const std::string address_;
  const std::vector<Cancellation*> cancellations_;
  grpc::ClientContext context_;
  std::list<Cancellation::Subscription> subscriptions_;
};

// For a stream that ended with `outcome` while its caller still had use for it.
inline absl::Status EndedEarly(const absl::Status& outcome) {
  return outcome.ok() ? absl::UnavailableError("it ended the call early") : outcome;
}

// Set by a server on an error of its own, to tell it from one that gRPC made up.
inline constexpr char kServerErrorKey[] = "mpcmatch-error";

// Sends gRPC's own log lines to WriteLog, unless GRPC_VERBOSITY asks for them.
void RouteGrpcLog();

}  // namespace mpcmatch
