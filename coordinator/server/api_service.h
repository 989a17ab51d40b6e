#pragma once

#include <string>

#include "common/api/searcher.h"
#include "common/daemon/gate.h"
#include "coordinator/cluster.h"
#include "coordinator/job_table.h"
#include "coordinator/server/datasets.h"
#include "coordinator/server/roster.h"
#include "mpcmatch/v1/mpcmatch.grpc.pb.h"

namespace mpcmatch {

// The public API.
class ApiService final : public v1::MpcMatch::Service, private Cluster {
 public:
  ApiService(Gate& gate, Roster& roster, Datasets& datasets, JobTable& jobs,
             std::string spool_folder)
      : gate_(gate),
        roster_(roster),
        datasets_(datasets),
        jobs_(jobs),
        spool_folder_(std::move(spool_folder)) {}

  grpc::Status Load(grpc::ServerContext* context, grpc::ServerReader<v1::LoadRequest>* stream,
                    v1::Dataset* response) override;
  grpc::Status ListDatasets(grpc::ServerContext* context, const v1::ListDatasetsRequest* request,
                            v1::ListDatasetsResponse* response) override;
  grpc::Status Drop(grpc::ServerContext* context, const v1::DropRequest* request,
                    v1::DropResponse* response) override;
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

  Members Up() override;
  std::shared_ptr<StoredText> NewText() override { return datasets_.NewText(); }
  uint32_t DefaultReplicas() override;
  MemoryBudget& Memory() override { return memory_; }
  std::string SpoolFolder() override { return spool_folder_; }
  uint64_t SegmentSize() override;

  absl::Status RunSearch(const v1::SearchRequest& request, const SearchInput& input,
                         ResponseWriter& stream, Cancellation& cancellation);

  Gate& gate_;
  Roster& roster_;
  Datasets& datasets_;
  JobTable& jobs_;
  const std::string spool_folder_;
  MemoryBudget memory_{DefaultMemoryLimit()};
};

}  // namespace mpcmatch
