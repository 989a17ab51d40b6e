#pragma once

#include <atomic>

#include "mpcmatch/cluster/cluster.grpc.pb.h"
#include "worker/job_runner.h"
#include "worker/server/disk_store.h"
#include "worker/server/grpc_peers.h"
#include "worker/server/leases.h"
#include "worker/server/worker_gate.h"

namespace mpcmatch {

// The Worker service of cluster.proto.
class WorkerService final : public cluster::Worker::Service {
 public:
  WorkerService(WorkerGate& gate, DiskStore& store, Leases& leases, JobRunner& runner,
                GrpcPeers& peers)
      : gate_(gate), store_(store), leases_(leases), runner_(runner), peers_(peers) {}

  grpc::Status HoldLease(
      grpc::ServerContext* context,
      grpc::ServerReaderWriter<cluster::BlockList, cluster::LeaseTerms>* stream) override;
  grpc::Status ListBlocks(grpc::ServerContext* context, const cluster::TextRef* text,
                          grpc::ServerWriter<cluster::BlockList>* stream) override;
  grpc::Status GetBlock(grpc::ServerContext* context, const cluster::BlockRef* block,
                        grpc::ServerWriter<cluster::FilePart>* stream) override;
  grpc::Status EnsureBlock(grpc::ServerContext* context, const cluster::EnsureRequest* request,
                           cluster::Done* done) override;
  grpc::Status DeleteBlock(grpc::ServerContext* context, const cluster::BlockRef* block,
                           cluster::Done* done) override;
  grpc::Status ReadText(grpc::ServerContext* context, const cluster::ReadRequest* request,
                        cluster::ReadResponse* response) override;
  grpc::Status RunJob(
      grpc::ServerContext* context,
      grpc::ServerReaderWriter<cluster::JobReply, cluster::JobCommand>* stream) override;
  grpc::Status Exchange(grpc::ServerContext* context, grpc::ServerReader<cluster::Packet>* stream,
                        cluster::Done* done) override;
  grpc::Status GetPage(grpc::ServerContext* context, const cluster::PageRequest* request,
                       cluster::Page* response) override;

  // The bytes of round messages that have come from peers.
  uint64_t peer_bytes() const { return peer_bytes_; }

 private:
  absl::Status Fetch(const cluster::EnsureRequest& request, Cancellation& cancellation);

  WorkerGate& gate_;
  DiskStore& store_;
  Leases& leases_;
  JobRunner& runner_;
  GrpcPeers& peers_;
  std::atomic<uint64_t> peer_bytes_ = 0;
};

}  // namespace mpcmatch
