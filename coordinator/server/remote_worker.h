#pragma once

#include <memory>
#include <string>
#include <vector>

#include "common/rpc/grpc_upload.h"
#include "coordinator/catalog/leader_lease.h"
#include "coordinator/worker_link.h"
#include "mpcmatch/cluster/cluster.grpc.pb.h"

namespace mpcmatch {

// The coordinator's end of a HoldLease call. Destroying it ends the lease. Each step has two
// halves, so that all workers can take it at once. Call them in order, and none after an error.
class WorkerLease {
 public:
  virtual ~WorkerLease() = default;
  virtual absl::Status AwaitGrant() = 0;
  virtual void Seal() = 0;
  virtual absl::StatusOr<cluster::BlockList> AwaitBlocks() = 0;
};

// A worker process, from when it comes up until it goes down. It must outlive its calls.
class RemoteWorker final : public WorkerLink {
 public:
  // Its calls carry the epoch of `lease`, and end with that. The references must outlive this.
  RemoteWorker(const Dialer& dialer, LeaderLease& lease, std::string address, uint64_t identity);

  std::unique_ptr<BlockUpload> StartUpload(Cancellation& cancellation) override;
  std::unique_ptr<JobChannel> StartJob(Cancellation& cancellation) override;
  absl::StatusOr<std::string> ReadText(const cluster::ReadRequest& request,
                                       Cancellation& cancellation) override;

  std::unique_ptr<WorkerLease> StartLease(const cluster::LeaseTerms& terms,
                                          Cancellation& cancellation);

  // See the calls of the same names in cluster.proto. All but GetBlock are for the repairer alone,
  // which makes one at a time.
  absl::StatusOr<std::vector<uint32_t>> ListBlocks(TextId text, Cancellation& cancellation);
  absl::StatusOr<Block> GetBlock(BlockKey key, Cancellation& cancellation);
  absl::Status EnsureBlock(BlockKey key, const std::string& source, Cancellation& cancellation);
  absl::Status DeleteBlock(BlockKey key, Cancellation& cancellation);

  // Fails the calls under way, and all later ones, with UNAVAILABLE.
  void GiveUp(std::string_view why);

  const std::string& address() const { return address_; }

 private:
  class Channel;
  class LeaseCall;

  std::unique_ptr<OutgoingCall> NewCall(Cancellation& cancellation);
  std::unique_ptr<OutgoingCall> NewRepairCall(Cancellation& cancellation);

  const Dialer& dialer_;
  LeaderLease& lease_;
  const std::string address_;
  const uint64_t identity_;
  const std::shared_ptr<grpc::Channel> channel_;
  cluster::Worker::Stub stub_;
  load::Blocks::Stub blocks_stub_;
  Cancellation down_;
};

}  // namespace mpcmatch
