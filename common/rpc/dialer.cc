#include "common/rpc/dialer.h"

#include <cstdlib>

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

void RouteGrpcLog() {
  if (std::getenv("GRPC_VERBOSITY") != nullptr) return;
  gpr_set_log_function([](gpr_log_func_args* line) { WriteLog(LogLevel::kDebug, line->message); });
}

}  // namespace mpcmatch
