#include "common/rpc/outgoing_call.h"

#include <absl/strings/match.h>
#include <absl/time/clock.h>

namespace mpcmatch {
namespace {

// gRPC's account of a network fault runs to several lines of its internals.
std::string_view PlainCause(const std::string& message) {
  static constexpr std::pair<const char*, const char*> kCauses[] = {
      {"Connection refused", "connection refused"},
      {"DNS resolution failed", "the host name does not resolve"},
      {"handshake", "the TLS handshake failed; check --tls-ca and the certificate's names"},
      {"peer certificate", "its TLS certificate is for another name"},
      {"keepalive", "it stopped answering"},
      {"No route", "no route to host"},
      {"unreachable", "the network is unreachable"},
      {"timeout", "the connection timed out"},
      {"timed out", "the connection timed out"},
      {"failed to connect", "it does not answer, or only one side uses TLS"},
  };
  for (const auto& [sign, cause] : kCauses) {
    if (absl::StrContains(message, sign)) return cause;
  }
  return "the connection was lost";
}

}  // namespace

OutgoingCall::OutgoingCall(const Dialer& dialer, std::string address,
                           std::initializer_list<Cancellation*> cancellations)
    : role_(dialer.role()), address_(std::move(address)), cancellations_(cancellations) {
  if (!dialer.authorization().empty()) context_.AddMetadata(kTokenKey, dialer.authorization());
  for (Cancellation* cancellation : cancellations_) {
    subscriptions_.emplace_back(*cancellation, [this] { context_.TryCancel(); });
  }
}

OutgoingCall::~OutgoingCall() { context_.TryCancel(); }

void OutgoingCall::SetTimeout(absl::Duration timeout) {
  context_.set_deadline(absl::ToChronoTime(absl::Now() + timeout));
}

bool OutgoingCall::FailedAtServer() const {
  return context_.GetServerTrailingMetadata().count(kServerErrorKey) > 0;
}

absl::Status OutgoingCall::Outcome(const grpc::Status& status) const {
  if (status.ok()) return absl::OkStatus();
  for (const Cancellation* cancellation : cancellations_) {
    MPC_RETURN_IF_ERROR(cancellation->status());
  }
  const auto code = static_cast<absl::StatusCode>(status.error_code());
  if (FailedAtServer()) return {code, status.error_message()};
  switch (code) {
    case absl::StatusCode::kDeadlineExceeded:
      return {code, Cat("the deadline passed while waiting for ", address_)};
    case absl::StatusCode::kCancelled:
      // A worker does this when it shuts down; a coordinator, to a cancelled job that is not read.
      return {role_ == Dialer::Role::kDaemon ? absl::StatusCode::kUnavailable : code,
              Cat(address_, " cancelled the call")};
    case absl::StatusCode::kUnavailable:
      return {code, Cat("cannot reach ", address_, ": ", PlainCause(status.error_message()))};
    case absl::StatusCode::kUnimplemented:
      return {code, Cat(address_, " does not serve this call; is it the right port?")};
    default:
      return {code, Cat(address_, ": ", status.error_message())};
  }
}

}  // namespace mpcmatch
