#pragma once

#include "common/api/searcher.h"
#include "common/daemon/gate.h"
#include "coordinator/job_table.h"
#include "coordinator/server/daemon_cluster.h"
#include "coordinator/server/rewriter.h"
#include "mpcmatch/v1/mpcmatch.grpc.pb.h"

namespace mpcmatch {

// The public API.
class ApiService final : public v1::MpcMatch::Service {
 public:
  ApiService(Gate& gate, DaemonCluster& cluster, Datasets& datasets, Rewriter& rewriter,
             JobTable& jobs)
      : gate_(gate), cluster_(cluster), datasets_(datasets), rewriter_(rewriter), jobs_(jobs) {}

  grpc::Status Load(grpc::ServerContext* context, grpc::ServerReader<v1::LoadRequest>* stream,
                    v1::Dataset* response) override;
  grpc::Status ListDatasets(grpc::ServerContext* context, const v1::ListDatasetsRequest* request,
                            v1::ListDatasetsResponse* response) override;
  grpc::Status Drop(grpc::ServerContext* context, const v1::DropRequest* request,
                    v1::DropResponse* response) override;
  grpc::Status DropOlder(grpc::ServerContext* context, const v1::DropOlderRequest* request,
                         v1::Dataset* response) override;
  grpc::Status Search(grpc::ServerContext* context, const v1::SearchRequest* request,
                      grpc::ServerWriter<v1::SearchResponse>* stream) override;
  grpc::Status UploadAndSearch(
      grpc::ServerContext* context,
      grpc::ServerReaderWriter<v1::SearchResponse, v1::UploadRequest>* stream) override;
  grpc::Status ListJobs(grpc::ServerContext* context, const v1::ListJobsRequest* request,
                        v1::ListJobsResponse* response) override;
  grpc::Status Cancel(grpc::ServerContext* context, const v1::CancelRequest* request,
                      v1::CancelResponse* response) override;
  grpc::Status GetStatus(grpc::ServerContext* context, const v1::GetStatusRequest* request,
                         v1::ClusterStatus* response) override;

 private:
  using ResponseWriter = grpc::internal::WriterInterface<v1::SearchResponse>;

  absl::Status RunSearch(const Caller& caller, const v1::SearchRequest& request,
                         const SearchInput& input, ResponseWriter& stream,
                         Cancellation& cancellation);

  Gate& gate_;
  DaemonCluster& cluster_;
  Datasets& datasets_;
  Rewriter& rewriter_;
  JobTable& jobs_;
};

}  // namespace mpcmatch
