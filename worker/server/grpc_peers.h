#pragma once

#include <map>
#include <memory>
#include <string>

#include "common/rpc/outgoing_call.h"
#include "mpcmatch/cluster/cluster.grpc.pb.h"
#include "worker/job_runner.h"

namespace mpcmatch {

// A worker's connections to the other workers. Thread-safe.
class GrpcPeers final : public PeerNetwork {
 public:
  GrpcPeers(const Dialer& dialer, std::string coordinator_host)
      : dialer_(dialer), coordinator_host_(std::move(coordinator_host)) {}

  // The exchange opens one stream to each peer that it has messages for in a round.
  std::unique_ptr<PeerExchange> Join(const cluster::JobSetup& setup,
                                     Cancellation& cancellation) override;

  const Dialer& dialer() const { return dialer_; }
  // A wildcard host stands for that of the coordinator which leads.
  std::shared_ptr<cluster::Worker::Stub> StubFor(const std::string& address);
  // After a failure: the next call connects afresh rather than wait out a back-off.
  void Forget(const std::string& address);
  void SetCoordinatorHost(const std::string& host);

 private:
  const Dialer& dialer_;
  absl::Mutex mutex_;
  std::string coordinator_host_ ABSL_GUARDED_BY(mutex_);
  std::map<std::string, std::shared_ptr<cluster::Worker::Stub>> stubs_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
