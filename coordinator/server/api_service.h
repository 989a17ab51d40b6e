#pragma once

#include "coordinator/server/leadership.h"
#include "mpcmatch/v1/mpcmatch.grpc.pb.h"

namespace mpcmatch {

// The public API.
class ApiService final : public v1::MpcMatch::Service {
 public:
  explicit ApiService(Leadership& leadership) : leadership_(leadership) {}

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
  grpc::Status GetLeader(grpc::ServerContext* context, const v1::GetLeaderRequest* request,
                         v1::Leader* response) override;

 private:
  Leadership& leadership_;
};

}  // namespace mpcmatch
