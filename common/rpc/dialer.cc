#include "common/rpc/dialer.h"

#include <cstdlib>

#include <absl/strings/match.h>
#include <grpc/support/log.h>

#include "common/base/log.h"
#include "common/rpc/pulse_caller.h"

namespace mpcmatch {
namespace {

std::shared_ptr<grpc::ChannelCredentials> ChannelCredentialsFor(const Secrets& secrets) {
  if (!secrets.tls()) return grpc::InsecureChannelCredentials();
  // Without an authority, the certificate is taken to be one that all processes share.
  return grpc::SslCredentials(
      {.pem_root_certs = secrets.authority.empty() ? secrets.certificate : secrets.authority});
}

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

Dialer::Dialer(const Secrets& secrets, Role role)
    : role_(role),
      authorization_(secrets.token.empty() ? "" : "Bearer " + secrets.token),
      credentials_(ChannelCredentialsFor(secrets)),
      pulses_(std::make_shared<PulseCaller>()) {}

std::shared_ptr<grpc::Channel> Dialer::Dial(const std::string& address) const {
  const bool daemon = role_ == Role::kDaemon;
  grpc::ChannelArguments arguments;
  // A ping is sent after this long a silence, in which several beats of the pulse have been missed.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, daemon ? 2000 : 3000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, daemon ? 5000 : 7000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 4000);  // Really the connect time-out.
  arguments.SetInt(GRPC_ARG_DNS_MIN_TIME_BETWEEN_RESOLUTIONS_MS, 1000);
  // Long enough to get past a silent name server even without ShortenNameServerWait, and short
  // enough that a client's call of 10 s can say that the name is at fault.
  arguments.SetInt(GRPC_ARG_DNS_ARES_QUERY_TIMEOUT_MS, 9000);
  arguments.SetInt(GRPC_ARG_SERVICE_CONFIG_DISABLE_RESOLUTION, 1);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_CHANNELZ, 0);
  return pulses_->CreateChannel("dns:///" + address, credentials_, arguments);
}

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

void RouteGrpcLog() {
  if (std::getenv("GRPC_VERBOSITY") != nullptr) return;
  gpr_set_log_function([](gpr_log_func_args* line) { WriteLog(LogLevel::kDebug, line->message); });
}

}  // namespace mpcmatch
