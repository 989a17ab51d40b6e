#pragma once

#include "common/api/searcher.h"
#include "coordinator/attempt.h"
#include "coordinator/job_table.h"
#include "coordinator/match_assembler.h"

namespace mpcmatch {

// Runs a planned search to its end, making a new attempt on the surviving replicas after a fault.
class Job {
 public:
  // All of these must outlive the job.
  struct Context {
    Cluster& cluster;
    StoredText& text;
    const v1::SearchRequest& request;
    const QueryPatterns& patterns;
    JobTable::Entry& entry;
    const EventHandler& emit;
    Cancellation& cancellation;
  };

  Job(const Context& context, Plan plan);

  // Emits every match exactly once, or returns the reason why the rest cannot be had.
  absl::StatusOr<v1::Summary> Run();

 private:
  absl::Status RunAttempts();
  absl::Status RunAttempt(Attempt& attempt);
  absl::Status RecordRound(const RoundStats& round, absl::Duration time);
  absl::Status ReportProgress();
  // Returns whether the fault involves a worker that no earlier one did.
  bool Suspect(const Attempt::Fault& fault);

  const Context context_;
  PlannedQuery query_;
  TextFetcher fetcher_;
  MatchAssembler assembler_;
  Suspicion suspicion_;
  v1::Summary summary_;
  absl::Duration last_progress_;
};

}  // namespace mpcmatch
