#include "common/daemon/server.h"

#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server_builder.h>

#include "common/base/log.h"
#include "common/daemon/ipv4_listener.h"
#include "common/daemon/pulse_service.h"
#include "common/daemon/reflection.h"

namespace mpcmatch {
namespace {

// Each open call has a thread. Past this many, gRPC refuses new ones with RESOURCE_EXHAUSTED.
constexpr int kMaxCalls = 4096;

std::shared_ptr<grpc::ServerCredentials> ServerCredentialsFor(const Secrets& secrets) {
  if (!secrets.tls()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options;
  options.pem_key_cert_pairs.push_back({secrets.key, secrets.certificate});
  return grpc::SslServerCredentials(options);
}

void Configure(grpc::ServerBuilder& builder) {
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_ENABLE_CHANNELZ, 0);
  // Callers ping as often as they like. One that has vanished is noticed within a minute, which
  // leaves time for one that is only busy with its output.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 10'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 30'000);
  // Idle threads are kept, because starting one takes as long as a small call.
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, 8);
  builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMaxCalls));
}

}  // namespace

absl::StatusOr<Secrets> CheckListeners(const DaemonFlags& flags) {
  MPC_ASSIGN_OR_RETURN(Secrets secrets, Secrets::Load(flags.access));
  if (secrets.tls() && secrets.certificate.empty()) {
    return absl::InvalidArgumentError("--tls-ca needs --tls-cert and --tls-key as well");
  }
  for (const std::string* listen : {&flags.listen, &flags.http_listen}) {
    if (listen == &flags.http_listen && listen->empty()) continue;
    MPC_ASSIGN_OR_RETURN(const Address address, Address::Parse(*listen));
    if (!address.IsLoopback() && secrets.token.empty() && !flags.insecure) {
      return absl::FailedPreconditionError(
          Cat("listening on ", *listen, " would let strangers in; set a token with MPC_TOKEN or ",
              "--token-file, or pass --insecure"));
    }
    MPC_RETURN_IF_ERROR(CheckCanListen(address));
  }
  return secrets;
}

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const DaemonFlags& flags,
                                                      const Secrets& secrets, Gate& gate,
                                                      const std::vector<NamedService>& services,
                                                      MetricSource metrics,
                                                      const SiteMaker& make_site) {
  auto server = std::make_unique<Server>(gate);
  MPC_ASSIGN_OR_RETURN(server->address_, Address::Parse(flags.listen));
  grpc::EnableDefaultHealthCheckService(true);
  grpc::ServerBuilder builder;
  Configure(builder);
  int port = 0;
  std::unique_ptr<Ipv4Listener::Acceptor> acceptor;
  if (server->address_.host == "0.0.0.0") {
    acceptor = builder.experimental().AddExternalConnectionAcceptor(
        grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
        ServerCredentialsFor(secrets));
  } else {
    builder.AddListeningPort(flags.listen, ServerCredentialsFor(secrets), &port);
  }
  std::vector<std::string> names;
  for (const NamedService& service : services) {
    builder.RegisterService(service.service);
    names.push_back(service.name);
  }
  server->pulses_ = std::make_unique<PulseService>(builder);
  names.emplace_back(pulse::Pulse::service_full_name());
  server->reflection_ = MakeReflectionService(gate, names);
  builder.RegisterService(server->reflection_.get());
  server->grpc_ = builder.BuildAndStart();
  if (server->grpc_ == nullptr) {
    return absl::UnavailableError(
        Cat("cannot listen on ", flags.listen,
            secrets.tls() ? "; check that --tls-key is the key of --tls-cert" : ""));
  }
  server->pulses_->Start();
  if (acceptor != nullptr) {
    MPC_ASSIGN_OR_RETURN(server->ipv4_,
                         Ipv4Listener::Start(server->address_.port, std::move(acceptor)));
    port = server->ipv4_->port();
  }
  server->address_.port = port;
  for (const std::string& name : names) {
    server->grpc_->GetHealthCheckService()->SetServingStatus(name, true);
  }
  if (!flags.http_listen.empty()) {
    MPC_ASSIGN_OR_RETURN(const Address address, Address::Parse(flags.http_listen));
    HttpHandler site = make_site ? make_site(server->grpc_->InProcessChannel({})) : nullptr;
    MPC_ASSIGN_OR_RETURN(server->http_,
                         HttpServer::Start(address, secrets, std::move(metrics), std::move(site)));
  }
  LogInfo("listening on ", server->address_.ToString());
  return server;
}

Server::Server(Gate& gate) : gate_(gate) {}

Server::~Server() {
  if (grpc_ == nullptr) return;
  ipv4_.reset();
  pulses_->Stop();
  grpc_->GetHealthCheckService()->Shutdown();
  gate_.CancelAll(absl::UnavailableError("the server is shutting down"));
  // The site goes first: gRPC crashes on an in-process call to a server that has shut down.
  http_.reset();
  grpc_->Shutdown(std::chrono::system_clock::now() + std::chrono::seconds(1));
  pulses_.reset();
}

}  // namespace mpcmatch
