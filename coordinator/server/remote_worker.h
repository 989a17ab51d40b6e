#pragma once

#include <memory>
#include <string>

#include "common/rpc/dialer.h"
#include "coordinator/worker_link.h"
#include "mpcmatch/cluster/cluster.grpc.pb.h"

namespace mpcmatch {

// A worker process, from when it comes up until it goes down. It must outlive its calls.
class RemoteWorker final : public WorkerLink {
 public:
  RemoteWorker(const Dialer& dialer, std::string address, uint64_t identity);

  std::unique_ptr<BlockUpload> StartUpload(Cancellation& cancellation) override;
  std::unique_ptr<JobChannel> StartJob(Cancellation& cancellation) override;
  absl::StatusOr<std::string> ReadText(const cluster::ReadRequest& request,
                                       Cancellation& cancellation) override;

  // See the calls of the same names in cluster.proto.
  absl::StatusOr<Block> GetBlock(BlockKey key, Cancellation& cancellation);
  absl::Status EnsureBlock(BlockKey key, const std::string& source, Cancellation& cancellation);
  absl::Status DeleteBlock(BlockKey key, Cancellation& cancellation);

  // Fails the calls under way, and all later ones, with UNAVAILABLE.
  void GiveUp(std::string_view why);

  const std::string& address() const { return address_; }

 private:
  class Call;
  class Upload;
  class Channel;

  const Dialer& dialer_;
  const std::string address_;
  const uint64_t identity_;
  cluster::Worker::Stub stub_;
  Cancellation down_;
};

}  // namespace mpcmatch
