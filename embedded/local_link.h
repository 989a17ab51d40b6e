#pragma once

#include <deque>
#include <memory>

#include "coordinator/in_place_worker.h"
#include "coordinator/worker_link.h"
#include "worker/job_runner.h"
#include "worker/scratch_store.h"

namespace mpcmatch {

// A worker inside the coordinator's process, for one search. Its address is its place in `peers`.
class LocalWorker final : public WorkerLink, public InPlaceWorker, private PeerNetwork {
 public:
  // `allowance` is the text that it may hold in memory. `peers` has every worker, this one too,
  // and must outlive all jobs.
  LocalWorker(const JobRunner::Options& options, uint64_t allowance, std::deque<LocalWorker>& peers)
      : peers_(peers), store_(allowance), runner_(options, store_, *this) {}

  std::unique_ptr<BlockUpload> StartUpload(Cancellation& cancellation) override;
  std::unique_ptr<JobChannel> StartJob(Cancellation& cancellation) override;
  absl::StatusOr<std::string> ReadText(const cluster::ReadRequest& request,
                                       Cancellation& cancellation) override;

  absl::StatusOr<std::unique_ptr<InPlaceQuery>> Prepare(const PlannedQuery& query,
                                                        const Histogram& histogram) override;

  void Drop(TextId text) { store_.Drop(text); }

 private:
  std::unique_ptr<PeerExchange> Join(const cluster::JobSetup& setup,
                                     Cancellation& cancellation) override;

  std::deque<LocalWorker>& peers_;
  ScratchStore store_;
  JobRunner runner_;
};

}  // namespace mpcmatch
