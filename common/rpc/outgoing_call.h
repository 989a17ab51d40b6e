#pragma once

#include <list>
#include <string>
#include <vector>

#include <grpcpp/client_context.h>

#include "common/base/cancellation.h"
#include "common/rpc/dialer.h"

namespace mpcmatch {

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

}  // namespace mpcmatch
